#include <fmt/format.h>

#include <algorithm>

#include "io/recordings/columns.hpp"
#include "io/text/text.hpp"
#include "plumbline/error.hpp"
#include "tf_tree.hpp"

namespace plumbline {
namespace {

/// An edge on /tf that keeps one value over this share of the path's time is static in all but name, as all
/// were before tf2.
constexpr double kHeldShare = 0.9;

std::string without_slash(const std::string& frame) {
  return frame.substr(std::min(frame.find_first_not_of('/'), frame.size()));
}

std::string listed(std::vector<std::string> names) {
  constexpr size_t kMostShown = 12;
  const bool is_cut = names.size() > kMostShown;
  if (is_cut) names.resize(kMostShown);
  for (std::string& name : names) name = quote(name);
  return fmt::format("{}{}", fmt::join(names, ", "), is_cut ? " and more" : "");
}

double recorded_span(const TfEdge& edge) {
  return static_cast<double>(edge.last_logged_ns - edge.first_logged_ns);
}

}  // namespace

void TfTree::load(Path& path) const {
  double longest = 0;
  bool moves = false;
  for (const Step& step : path.steps) {
    const TfEdge& edge = edges_[step.edge];
    if (edge.is_static || !edge.changes) continue;
    longest = std::max(longest, recorded_span(edge));
    moves = true;
  }
  Step* reference = nullptr;
  // From the child's end, whose clock is the path's.
  for (size_t i = path.steps.size(); i-- > 0;) {
    Step& step = path.steps[i];
    const TfEdge& edge = edges_[step.edge];
    step.is_held = edge.is_static || (!edge.changes && (moves || reference != nullptr) &&
                                      recorded_span(edge) >= kHeldShare * longest);
    if (step.is_held) continue;
    std::vector<TimedPose> rows;
    if (rows_.empty()) {
      rows.reserve(edge.count);
      read([&](const Topic& topic, const PoseMessage& message, std::int64_t logged_ns) {
        if (message.moving_frame != edge.child || message.fixed_frame != edge.parent) return;
        const auto pose = usable_pose(message.fixed_from_moving);
        if (pose && topic.name == edge.topic) rows.push_back({{message.stamp_ns, logged_ns}, *pose});
      });
    } else {
      rows = rows_[step.edge];
    }
    step.poses = TimedPoses(std::move(rows), name_of(edge), path.warnings);
    if (reference == nullptr) {
      reference = &step;
      continue;
    }
    const std::int64_t shift = clock_shift(reference->poses.times(), step.poses.times());
    if (std::abs(shift) <= kOtherClockNs) continue;
    step.shift_ns = shift;
    const TfEdge& other = edges_[reference->edge];
    path.warnings.push_back(fmt::format(
        "{} is on another clock than {} to {}. It was moved by {:.3f} s, going by the times of recording, "
        "so the two agree only as well as their delays do.",
        name_of(edge), quote(other.parent), quote(other.child), to_seconds(step.shift_ns)));
  }
}

const TfTree::Path& TfTree::path_between(const std::string& parent, const std::string& child) const {
  const std::pair ends(without_slash(parent), without_slash(child));
  if (const auto known = paths_.find(ends); known != paths_.end()) return known->second;
  const std::string name = bag_->path().string();
  if (edges_at_.empty())
    throw InputError(name + ": there are no transforms. `plumbline inspect` lists the bag's topics.");
  for (const std::string& frame : {ends.first, ends.second}) {
    if (edges_at_.contains(frame)) continue;
    throw InputError(fmt::format("{}: there is no frame {}.{} The frames are {}.", name, quote(frame),
                                 suggest(frame, frames()), listed(frames())));
  }
  auto steps = search(ends.first, ends.second);
  if (!steps) {
    std::vector<std::string> joined = frames();
    std::erase_if(joined, [&](const std::string& frame) {
      return frame == ends.second || !connects(ends.second, frame);
    });
    throw InputError(fmt::format("{0}: no transforms connect {1} and {2}.{3} {2} is connected to {4}.", name,
                                 quote(ends.first), quote(ends.second), suggest(ends.first, joined),
                                 listed(joined)));
  }
  Path path{std::move(*steps)};
  for (const Step& step : path.steps) add_warnings(step.edge, true, path.warnings);
  if (malformed_ > 0)
    path.warnings.push_back(fmt::format("{}: skipped {} malformed tf messages.", name, malformed_));
  load(path);
  return paths_.emplace(ends, std::move(path)).first->second;
}

std::optional<Pose> TfTree::pose_along(const Path& path, std::int64_t stamp_ns) const {
  Pose parent_from_frame;
  for (const Step& step : path.steps) {
    const auto pose = step.is_held ? edges_[step.edge].latest : step.poses.at(stamp_ns - step.shift_ns);
    if (!pose) return std::nullopt;
    parent_from_frame = parent_from_frame * (step.is_upward ? pose->inverse() : *pose);
  }
  return parent_from_frame;
}

std::optional<Pose> TfTree::lookup(const std::string& parent, const std::string& child,
                                   std::int64_t stamp_ns) const {
  return pose_along(path_between(parent, child), stamp_ns);
}

std::vector<TimedPose> TfTree::rows(const std::string& parent, const std::string& child,
                                    std::vector<std::string>& warnings) const {
  const Path& path = path_between(parent, child);
  warnings.insert(warnings.end(), path.warnings.begin(), path.warnings.end());
  std::vector<MessageTime> times;
  for (const Step& step : path.steps)
    for (const TimedPose& row : step.poses.rows())
      times.emplace_back(row.time.stamp_ns + step.shift_ns, row.time.logged_ns);
  if (std::ranges::all_of(path.steps, &Step::is_held)) times.emplace_back(bag_->first_ns(), bag_->first_ns());
  std::ranges::stable_sort(times, {}, &MessageTime::stamp_ns);
  times.erase(std::ranges::unique(times, {}, &MessageTime::stamp_ns).begin(), times.end());

  std::vector<TimedPose> rows;
  rows.reserve(times.size());
  size_t in_gaps = 0;
  for (const MessageTime& time : times) {
    const auto spans = [&](const Step& step) {
      return step.is_held || step.poses.spans(time.stamp_ns - step.shift_ns);
    };
    if (const auto pose = pose_along(path, time.stamp_ns))
      rows.push_back({time, *pose});
    else if (std::ranges::all_of(path.steps, spans))
      ++in_gaps;
  }
  const std::string name = name_of({parent, child});
  if (in_gaps > 0)
    warnings.push_back(fmt::format("{}: left out {} poses that fall in long gaps of a transform on the way.",
                                   name, in_gaps));
  // Edges seldom start and end together, so a few are always lost.
  if (const size_t outside = times.size() - rows.size() - in_gaps; outside > times.size() / 10)
    warnings.push_back(
        fmt::format("{}: left out {} of {} poses, from before a transform on the way starts or "
                    "after it ends.",
                    name, outside, times.size()));
  return rows;
}

PoseLog TfTree::track(const std::string& parent, const std::string& child) const {
  PoseLog log{.quaternion_is_named = true,
              .fixed_frame = without_slash(parent),
              .moving_frame = without_slash(child)};
  for (const TimedPose& row : rows(parent, child, log.warnings)) {
    log.poses.push_back({to_seconds(row.time.stamp_ns), row.pose});
    log.stamps_ns.push_back(row.time.stamp_ns);
  }
  const std::string name = name_of({log.fixed_frame, log.moving_frame});
  if (log.poses.empty())
    throw InputError(name +
                     ": the transforms on the way are never known at the same time. Choose two frames that "
                     "are nearer in the tree, which `plumbline inspect` shows.");
  if (std::ranges::all_of(path_between(parent, child).steps, &Step::is_held))
    log.warnings.push_back(name + " is static, so there is one pose.");
  log.row_count = log.poses.size();
  return log;
}

}  // namespace plumbline
