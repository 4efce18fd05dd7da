#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "bag_sources.hpp"
#include "header_stamps.hpp"
#include "io/recordings/columns.hpp"
#include "tf_tree.hpp"
#include "topic_choice.hpp"

namespace plumbline {
namespace {

using FramePair = std::pair<std::string, std::string>;  ///< The fixed frame and the moving one.

std::string spelled(const FramePair& frames) { return frames.first + "." + frames.second; }

/// Names may hold dots, so each dot is tried.
std::vector<FramePair> splits_of(const std::string& frames) {
  std::vector<FramePair> splits;
  for (size_t dot = frames.find('.'); dot != std::string::npos; dot = frames.find('.', dot + 1))
    splits.emplace_back(topic_name(frames.substr(0, dot)).substr(1),
                        topic_name(frames.substr(dot + 1)).substr(1));
  return splits;
}

/// The links that move in the bag's tf topics, each as TOPIC:PARENT.CHILD.
std::vector<std::string> moving_links(Bag& bag) {
  std::vector<size_t> places;
  for (size_t i = 0; i < bag.topics().size(); ++i) {
    const Topic& topic = bag.topics()[i];
    if (kind_of(topic) == MessageKind::kTransforms && !topic.name.ends_with("_static")) places.push_back(i);
  }
  if (places.empty()) return {};
  std::set<std::string> links;
  std::vector<PoseMessage> transforms;
  bag.read(places, [&](const RawMessage& raw) {
    const Topic& topic = bag.topics()[raw.topic];
    if (!decode(topic, raw.data, transforms)) return;
    for (const PoseMessage& link : transforms)
      links.insert(fmt::format("{}:{}.{}", topic.name, link.fixed_frame, link.moving_frame));
  });
  return {links.begin(), links.end()};
}

std::vector<std::string> pose_choices(Bag& bag) {
  std::vector<std::string> choices = topics_of_kind(bag, MessageKind::kPose);
  std::ranges::move(moving_links(bag), std::back_inserter(choices));
  return choices;
}

PoseLog tf_poses(Bag& bag, const std::string& topic, const std::string& frames) {
  const std::string name = source_name(bag, topic + ":" + frames);
  const TfTree tree(bag, topic);
  const std::vector<std::string> known = tree.frames();
  const auto is_known = [&](const std::string& frame) { return std::ranges::count(known, frame) > 0; };
  const auto score = [&](const FramePair& pair) {
    return (is_known(pair.first) ? 1 : 0) + (is_known(pair.second) ? 1 : 0);
  };
  const std::vector<FramePair> splits = splits_of(frames);
  if (splits.empty())
    throw InputError(name + ": name two frames with a dot between them, as in /tf:odom.base_link.");
  if (std::ranges::count(splits, 2, score) > 1) {
    throw InputError(name +
                     ": more than one dot parts this into two frames. Start the child with a slash, as in "
                     "/tf:a.b./c.");
  }
  const FramePair& pair = *std::ranges::max_element(splits, {}, score);
  return tree.track(pair.first, pair.second);
}

/// A topic's usable poses, apart for each pair of frames.
struct TopicPoses {
  std::vector<Pose> poses;
  std::map<FramePair, std::vector<MessageTimes>> times;
  size_t count = 0;
  size_t malformed = 0;
  size_t invalid = 0;
};

TopicPoses read_topic(Bag& bag, const std::vector<size_t>& places) {
  TopicPoses read;
  PoseMessage message;
  auto last = read.times.end();
  bag.read(places, [&](const RawMessage& raw) {
    ++read.count;
    if (!decode(bag.topics()[raw.topic], raw.data, message)) {
      ++read.malformed;
      return;
    }
    const std::optional<Pose> pose = usable_pose(message.fixed_from_moving);
    if (!pose) {
      ++read.invalid;
      return;
    }
    if (last == read.times.end() || last->first.first != message.fixed_frame ||
        last->first.second != message.moving_frame)
      last = read.times.try_emplace({message.fixed_frame, message.moving_frame}).first;
    last->second.push_back({message.stamp_ns, raw.logged_ns, read.poses.size()});
    read.poses.push_back(*pose);
  });
  return read;
}

/// A type without a moving frame continues the poses of one that has it, if no other could be meant.
void join_unnamed_children(TopicPoses& read) {
  if (read.times.size() != 2) return;
  auto& [unnamed, from] = *read.times.begin();
  auto& [named, to] = *read.times.rbegin();
  if (!unnamed.second.empty() || unnamed.first != named.first) return;
  to.insert(to.end(), from.begin(), from.end());
  read.times.erase(read.times.begin());
}

/// The frames that were asked for, or else those with the most poses.
FramePair choose_frames(const TopicPoses& read, const std::string& frames, const std::string& name,
                        std::vector<std::string>& warnings) {
  if (!frames.empty()) {
    for (const FramePair& pair : splits_of(frames)) {
      if (read.times.contains(pair)) return pair;
    }
    std::vector<std::string> known;
    known.reserve(read.times.size());
    for (const auto& entry : read.times) known.push_back(spelled(entry.first));
    throw InputError(
        fmt::format("{}: no message has the frames {}.{}", name, quote(frames), suggest(frames, known)));
  }
  const auto most =
      std::ranges::max_element(read.times, {}, [](const auto& entry) { return entry.second.size(); });
  if (read.times.size() > 1) {
    const auto other = most == read.times.begin() ? std::next(most) : read.times.begin();
    warnings.push_back(fmt::format(
        "{}: the messages name {} pairs of frames. Kept the {} of {} poses in {}; for another pair, add it "
        "to the source, as in {}.",
        name, read.times.size(), most->second.size(), read.poses.size(), quote(spelled(most->first)),
        quote(":" + spelled(other->first))));
  }
  return most->first;
}

PoseLog topic_poses(Bag& bag, const std::string& topic, const std::string& frames) {
  const std::string name = source_name(bag, topic);
  PoseLog log;
  const bool is_there = std::ranges::count(topics_of_kind(bag, MessageKind::kPose), topic) > 0;
  const std::vector<size_t> places =
      find_topic(bag, topic, MessageKind::kPose, "poses",
                 is_there ? std::vector<std::string>{} : pose_choices(bag), log.warnings);
  TopicPoses read = read_topic(bag, places);
  std::vector<std::string> lost;
  if (read.malformed > 0) lost.push_back(fmt::format("{} are malformed", read.malformed));
  if (read.invalid > 0)
    lost.push_back(fmt::format("{} have no unit quaternion or no finite position", read.invalid));
  const std::string losses = fmt::format("of {} messages, {}", read.count, fmt::join(lost, " and "));
  if (read.poses.empty()) {
    throw InputError(fmt::format("{}: {}. Choose another topic.{}{}", name,
                                 lost.empty() ? "there are no messages" : losses,
                                 bag.warnings().empty() ? "" : " ", fmt::join(bag.warnings(), " ")));
  }
  if (!lost.empty()) log.warnings.push_back(fmt::format("{}: {}. They were skipped.", name, losses));
  if (places.size() > 1) {
    log.warnings.push_back(name + ": poses of more than one message type were read as one recording.");
    join_unnamed_children(read);
  }

  const FramePair pair = choose_frames(read, frames, name, log.warnings);
  const std::vector<MessageTimes> times = on_one_clock(std::move(read.times.at(pair)), name, log.warnings);
  log.poses.reserve(times.size());
  log.stamps_ns.reserve(times.size());
  for (const MessageTimes& one : times) {
    log.poses.push_back({to_seconds(one.stamp_ns), read.poses[one.place]});
    log.stamps_ns.push_back(one.stamp_ns);
  }
  log.row_count = times.size() + read.malformed + read.invalid;
  std::tie(log.fixed_frame, log.moving_frame) = pair;
  return log;
}

}  // namespace

PoseLog poses_of(Bag& bag, const std::string& topic) {
  const std::string part = topic.empty() ? only_choice(bag, "poses", pose_choices(bag)) : topic;
  const size_t colon = part.find(':');
  const std::string name = topic_name(part.substr(0, colon));
  const std::string frames = colon == std::string::npos ? "" : part.substr(colon + 1);
  const std::vector<std::string> trees = topics_of_kind(bag, MessageKind::kTransforms);
  // A bag with static transforms alone has no /tf.
  const bool is_tree = std::ranges::count(trees, name) + std::ranges::count(trees, name + "_static") > 0;
  if (is_tree && frames.empty()) return poses_of(bag, only_choice(bag, "moving frames", moving_links(bag)));
  PoseLog log = is_tree ? tf_poses(bag, name, frames) : topic_poses(bag, name, frames);
  log.quaternion_is_named = true;
  add_bag_warnings(bag, log.warnings);
  return log;
}

}  // namespace plumbline
