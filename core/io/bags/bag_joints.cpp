#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "bag_sources.hpp"
#include "header_stamps.hpp"
#include "io/recordings/columns.hpp"
#include "io/recordings/joint_limits.hpp"
#include "topic_choice.hpp"

namespace plumbline {
namespace {

/// s. Over a longer silence a joint is held, since some drivers publish only when it moves.
constexpr double kLongestSilence = 1;

/// What a topic says of one joint.
struct JointSeries {
  std::vector<MessageTimes> times;
  std::vector<double> positions;
  size_t next = 0;          ///< The first of `times` that is after the latest call of at().
  double longest_hold = 0;  ///< s

  /// For stamps that rise, from the series' first on.
  double at(std::int64_t stamp_ns, const Joint& joint) {
    while (next < times.size() && times[next].stamp_ns <= stamp_ns) ++next;
    const MessageTimes& before = times[next - 1];
    const auto since_before = [&](std::int64_t later_ns) {
      return static_cast<double>((static_cast<long double>(later_ns) - before.stamp_ns) * 1e-9L);
    };
    const double position = positions[before.place];
    if (next == times.size() || since_before(times[next].stamp_ns) > kLongestSilence) {
      longest_hold = std::max(longest_hold, since_before(stamp_ns));
      return position;
    }
    double change = positions[times[next].place] - position;
    if (joint.kind == Joint::Kind::kContinuous) change = std::remainder(change, 2 * std::numbers::pi);
    return position + change * since_before(stamp_ns) / since_before(times[next].stamp_ns);
  }
};

/// One series for each joint of the chain, none of them empty.
std::vector<JointSeries> read_series(Bag& bag, const std::vector<size_t>& places, const RobotModel& robot,
                                     const std::string& name, std::vector<std::string>& warnings) {
  std::vector<JointSeries> series(robot.chain.size());
  std::set<std::string> others;
  size_t skipped = 0;
  JointMessage message;
  bag.read(places, [&](const RawMessage& raw) {
    // A message may give velocities or efforts alone.
    if (!decode(bag.topics()[raw.topic], raw.data, message) ||
        (!message.positions.empty() && message.positions.size() != message.names.size())) {
      ++skipped;
      return;
    }
    bool is_finite = true;
    for (size_t i = 0; i < message.positions.size(); ++i) {
      std::string& joint_name = message.names[i];
      if (joint_name.starts_with('/') && !robot.find_joint(joint_name)) joint_name.erase(0, 1);
      const auto joint = robot.find_joint(joint_name);
      if (!joint) {
        others.insert(joint_name);
      } else if (!std::isfinite(message.positions[i])) {
        is_finite = false;
      } else {
        JointSeries& one = series[*joint];
        one.times.push_back({message.stamp_ns, raw.logged_ns, one.positions.size()});
        one.positions.push_back(message.positions[i]);
      }
    }
    if (!is_finite) ++skipped;
  });
  if (skipped > 0) {
    warnings.push_back(fmt::format(
        "{}: skipped the positions in {} messages that are malformed or not finite.", name, skipped));
  }
  for (int i = 0; i < std::ssize(series); ++i) {
    const Joint& joint = robot.chain_joint(i);
    if (series[i].times.empty()) {
      throw InputError(fmt::format(
          "{}: no message has a position for the joint {}, which moves the head. Check the topic and the "
          "robot.{}",
          name, quote(joint.name), suggest(joint.name, {others.begin(), others.end()})));
    }
    for (const double position : series[i].positions) {
      if (const auto excess = beyond_limits(joint, position))
        throw InputError(fmt::format("{}: {} Check that the bag is of this robot.", name, *excess));
    }
    series[i].times = on_one_clock(std::move(series[i].times), name, warnings);
  }
  return series;
}

/// Each publisher may stamp by a clock of its own. The recorder's, which saw them all, relates them.
void share_one_clock(std::vector<JointSeries>& series, const RobotModel& robot, const std::string& name,
                     std::vector<std::string>& warnings) {
  const auto most =
      std::ranges::max_element(series, {}, [](const JointSeries& one) { return one.times.size(); });
  const long double lead = usual_lead(most->times);
  for (int i = 0; i < std::ssize(series); ++i) {
    const long double shift = lead - usual_lead(series[i].times);
    if (std::abs(shift) <= kOtherClock) continue;
    for (MessageTimes& one : series[i].times) one.stamp_ns = shifted(one.stamp_ns, shift);
    warnings.push_back(
        fmt::format("{}: {} is stamped by another clock than {}, so its stamps were moved by {:.3f} s.", name,
                    quote(robot.chain_joint(i).name),
                    quote(robot.chain_joint(static_cast<int>(most - series.begin())).name), shift));
  }
}

/// Every stamp, once, from when all the joints are known.
std::vector<std::int64_t> row_stamps(const std::vector<JointSeries>& series) {
  std::int64_t start = series[0].times[0].stamp_ns;
  for (const JointSeries& one : series) start = std::max(start, one.times[0].stamp_ns);
  std::vector<std::int64_t> stamps;
  for (const JointSeries& one : series) {
    const auto known = std::ssize(stamps);
    for (const MessageTimes& times : one.times) {
      if (times.stamp_ns >= start) stamps.push_back(times.stamp_ns);
    }
    std::inplace_merge(stamps.begin(), stamps.begin() + known, stamps.end());
    stamps.erase(std::unique(stamps.begin(), stamps.end()), stamps.end());
  }
  return stamps;
}

}  // namespace

PoseLog joints_of(Bag& bag, const std::string& topic, const RobotModel& robot,
                  std::vector<JointVector>* positions) {
  const std::vector<std::string> choices = topics_of_kind(bag, MessageKind::kJoints);
  const std::string chosen = topic.empty() ? only_choice(bag, "joint states", choices) : topic_name(topic);
  const std::string name = source_name(bag, chosen);
  PoseLog log;
  const auto places = find_topic(bag, chosen, MessageKind::kJoints, "joint states", choices, log.warnings);
  if (robot.chain.empty())
    throw InputError(name +
                     ": no joint moves this robot's head. Choose another head link, or give its poses.");
  std::vector<JointSeries> series = read_series(bag, places, robot, name, log.warnings);
  share_one_clock(series, robot, name, log.warnings);

  log.stamps_ns = row_stamps(series);
  JointVector joints(robot.chain.size());
  for (const std::int64_t stamp_ns : log.stamps_ns) {
    for (int i = 0; i < joints.size(); ++i) joints[i] = series[i].at(stamp_ns, robot.chain_joint(i));
    log.poses.push_back({to_seconds(stamp_ns), robot.foot_from_head(joints)});
    if (positions != nullptr) positions->push_back(joints);
  }
  for (int i = 0; i < joints.size(); ++i) {
    if (series[i].longest_hold <= kLongestSilence) continue;
    log.warnings.push_back(
        fmt::format("{}: {} was not published for {:.1f} s, and was held where it last was.", name,
                    quote(robot.chain_joint(i).name), series[i].longest_hold));
  }
  log.row_count = log.poses.size();
  log.quaternion_is_named = true;
  log.fixed_frame = robot.foot_link;
  log.moving_frame = robot.links[robot.head].name;
  add_bag_warnings(bag, log.warnings);
  return log;
}

}  // namespace plumbline
