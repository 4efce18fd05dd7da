#include "tf_tree.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "io/text/text.hpp"
#include "plumbline/error.hpp"

// The edges of the tree, and the way through them. tf_track.cpp has the poses along that way.

namespace plumbline {
namespace {

/// 24 MB of them. A long recording of a robot with many joints has far more, of which a path needs few.
constexpr size_t kKeptRows = 300'000;
constexpr size_t kMostEdges = 10'000;
/// A parent with under this share of a rival's messages is a stray.
constexpr double kStrayShare = 0.1;

std::string namespace_of(const std::string& topic) { return topic.substr(0, topic.rfind('/')); }

/// Whether an edge gives way to another of the same child. As in tf2, a static one replaces those before it.
bool gives_way(const TfEdge& edge, const TfEdge& rival) {
  if (edge.is_static && rival.is_static) return edge.last_logged_ns < rival.last_logged_ns;
  if (edge.is_static) return rival.changes && edge.parent == rival.parent;
  return !rival.is_static && static_cast<double>(edge.count) < kStrayShare * static_cast<double>(rival.count);
}

}  // namespace

TfTree::TfTree(Bag& bag, const std::string& topic) : bag_(&bag), namespace_(namespace_of(topic)) {
  std::map<std::tuple<std::string, std::string, std::string>, size_t, std::less<>> places;
  size_t total = 0;
  read([&](const Topic& source, const PoseMessage& message, std::int64_t logged_ns) {
    const auto key = std::tie(message.moving_frame, message.fixed_frame, source.name);
    auto place = places.find(key);
    if (place == places.end()) {
      if (edges_.size() == kMostEdges)
        throw InputError(fmt::format("{}: the tf tree has more than the limit of {} edges. Use a part of it.",
                                     bag.path().string(), kMostEdges));
      place = places.emplace(key, edges_.size()).first;
      edges_.push_back(
          {message.fixed_frame, message.moving_frame, source.name, source.name.ends_with("tf_static")});
    }
    TfEdge& edge = edges_[place->second];
    const auto pose = usable_pose(message.fixed_from_moving);
    ++(pose ? edge.count : edge.unusable);
    if (!pose) return;
    const MessageTime time(message.stamp_ns, logged_ns);
    const bool is_first = edge.count == 1;
    edge.changes = edge.changes || (!is_first && !nearly_equal(edge.latest, *pose));
    if (is_first || time.logged_ns < edge.first_logged_ns) edge.first_logged_ns = time.logged_ns;
    if (time.logged_ns >= edge.last_logged_ns) {
      edge.last_logged_ns = time.logged_ns;
      edge.latest = *pose;
    }
    rows_.resize(++total > kKeptRows ? 0 : edges_.size());
    if (!rows_.empty()) rows_[place->second].push_back({time, *pose});
  });
  for (size_t i = 0; i < edges_.size(); ++i) {
    if (edges_[i].count == 0) continue;
    edges_at_[edges_[i].parent].push_back(i);
    edges_at_[edges_[i].child].push_back(i);
  }
}

void TfTree::read(const std::function<void(const Topic&, const PoseMessage&, std::int64_t)>& visit) const {
  std::vector<size_t> wanted;
  for (size_t i = 0; i < bag_->topics().size(); ++i)
    if (kind_of(bag_->topics()[i]) == MessageKind::kTransforms) wanted.push_back(i);
  if (wanted.empty()) return;
  malformed_ = 0;
  std::vector<PoseMessage> transforms;
  bag_->read(wanted, [&](const RawMessage& raw) {
    const Topic& topic = bag_->topics()[raw.topic];
    if (!decode(topic, raw.data, transforms)) {
      ++malformed_;
      return;
    }
    // tf2 refuses the others too.
    for (const PoseMessage& each : transforms)
      if (!each.fixed_frame.empty() && !each.moving_frame.empty() && each.fixed_frame != each.moving_frame)
        visit(topic, each, raw.logged_ns);
  });
}

std::vector<std::string> TfTree::frames() const {
  std::vector<std::string> names;
  names.reserve(edges_at_.size());
  for (const auto& entry : edges_at_) names.push_back(entry.first);
  return names;
}

std::string TfTree::name_of(const TfEdge& edge) const {
  return fmt::format("{}: {} to {}", bag_->path().string(), quote(edge.parent), quote(edge.child));
}

bool TfTree::is_in_namespace(const TfEdge& edge) const {
  return edge.topic == namespace_ + "/tf" || edge.topic == namespace_ + "/tf_static";
}

double TfTree::cost_of(const TfEdge& edge) const {
  constexpr double kLastResort = kMostEdges;
  const auto is_stronger = [&](size_t other) {
    const TfEdge& rival = edges_[other];
    if (rival.child != edge.child) return false;
    return is_in_namespace(edge) == is_in_namespace(rival) ? gives_way(edge, rival) : is_in_namespace(rival);
  };
  if (std::ranges::any_of(edges_at_.at(edge.child), is_stronger)) return kLastResort;
  // Of two ways with as many edges, the one with more messages. A static edge is always there.
  return 1 + (edge.is_static ? 0 : 0.01 / static_cast<double>(edge.count));
}

std::optional<std::vector<TfTree::Step>> TfTree::search(const std::string& from,
                                                        const std::string& to) const {
  constexpr double kUpward = 0.02;  // Where both directions are published, the one asked for is taken.
  if (!edges_at_.contains(from)) return std::nullopt;
  std::map<std::string, size_t> reached_by;
  std::set<std::tuple<double, std::string, size_t>> open{{0, from, 0}};
  while (!open.empty() && !reached_by.contains(to)) {
    const auto [cost, frame, by] = *open.begin();
    open.erase(open.begin());
    if (!reached_by.emplace(frame, by).second) continue;
    for (const size_t place : edges_at_.at(frame)) {
      const TfEdge& edge = edges_[place];
      const bool is_upward = edge.child == frame;
      open.emplace(cost + cost_of(edge) + (is_upward ? kUpward : 0), is_upward ? edge.parent : edge.child,
                   place);
    }
  }
  if (!reached_by.contains(to)) return std::nullopt;
  std::vector<Step> steps;
  for (std::string frame = to; frame != from;) {
    const size_t place = reached_by.at(frame);
    steps.push_back({place, edges_[place].parent == frame});
    frame = steps.back().is_upward ? edges_[place].child : edges_[place].parent;
  }
  std::ranges::reverse(steps);
  return steps;
}

bool TfTree::connects(const std::string& first, const std::string& second) const {
  return search(first, second).has_value();
}

void TfTree::add_warnings(size_t place, bool is_chosen, std::vector<std::string>& warnings) const {
  const TfEdge& edge = edges_[place];
  if (edge.unusable > 0)
    warnings.push_back(
        fmt::format("{}: skipped {} transforms that are not finite or have no unit quaternion.",
                    name_of(edge), edge.unusable));
  if (edge.count == 0) return;
  if (edge.is_static && edge.changes)
    warnings.push_back(name_of(edge) + " is static, but its values conflict. The last one recorded is used.");

  const auto source = [](const TfEdge& of) { return quote(of.parent) + " on " + quote(of.topic); };
  for (const size_t other : edges_at_.at(edge.child)) {
    const TfEdge& rival = edges_[other];
    if (rival.child != edge.child || other == place || (!is_chosen && other < place)) continue;
    const bool same_parent = rival.parent == edge.parent;
    if (same_parent && !rival.changes && !edge.changes && nearly_equal(rival.latest, edge.latest)) continue;
    warnings.push_back(fmt::format("{}: {} has two {}, {} and {}.{}", bag_->path().string(),
                                   quote(edge.child), same_parent ? "sources" : "parents", source(edge),
                                   source(rival), is_chosen ? " The first is used." : ""));
    break;
  }

  std::set<std::string> above{edge.parent};
  for (std::vector<std::string> open{edge.parent}; !open.empty();) {
    const std::vector<size_t>& next = edges_at_.at(open.back());
    const std::string frame = open.back();
    open.pop_back();
    for (const size_t up : next)
      if (edges_[up].child == frame && above.insert(edges_[up].parent).second)
        open.push_back(edges_[up].parent);
  }
  if (above.contains(edge.child))
    warnings.push_back(name_of(edge) + " is part of a loop of frames. The shortest way is used.");
}

std::vector<std::string> TfTree::warnings() const {
  std::vector<std::string> warnings;
  for (size_t i = 0; i < edges_.size(); ++i) add_warnings(i, false, warnings);
  return warnings;
}

}  // namespace plumbline
