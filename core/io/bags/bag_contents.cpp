#include "bag_contents.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "io/text/text.hpp"

namespace plumbline {
namespace {

/// No robot has more, so the rest are damaged names.
constexpr size_t kMostScanners = 100;
/// The fewest from which a calibration can come.
constexpr size_t kFewestPoses = 3;

bool mentions(const std::string& name, std::string_view word) {
  return lowercase(name).find(word) != std::string::npos;
}

PoseChoice choice_of(const Stream& stream) { return {stream.topic, stream.fixed_frame, stream.moving_frame}; }

/// The edges from a frame up to its root, by the first parent of each.
std::vector<const TfEdge*> edges_above(const TfTree& tree, std::string frame) {
  std::vector<const TfEdge*> above;
  for (std::set<std::string> seen; seen.insert(frame).second;) {
    const auto edge = std::ranges::find_if(
        tree.edges(), [&](const TfEdge& each) { return each.child == frame && each.count > 0; });
    if (edge == tree.edges().end()) break;
    above.push_back(&*edge);
    frame = edge->parent;
  }
  return above;
}

/// The pose of a head or a tool in the odometry's frame, or in the root's. A map's frame would jump.
std::optional<PoseChoice> carrier_in(const TfTree& tree) {
  std::optional<PoseChoice> best;
  size_t most_joints = 0;
  for (const std::string& frame : tree.frames()) {
    const auto is_named = [&](const char* word) { return mentions(frame, word); };
    if (std::ranges::none_of(std::array{"head", "tool", "flange", "ee_link", "wrist"}, is_named)) continue;
    size_t joints = 0;
    std::string root;
    const std::vector<const TfEdge*> above = edges_above(tree, frame);
    for (const TfEdge* edge : above) {
      joints += edge->changes && !edge->is_static ? 1 : 0;
      root = edge->parent;
      if (mentions(root, "odom")) break;
    }
    const bool is_shorter = best && frame.size() < best->moving_frame.size();
    if (joints < most_joints || (joints == most_joints && !is_shorter)) continue;
    most_joints = joints;
    best = PoseChoice{"", root, frame};
  }
  return best;
}

}  // namespace

BagContents::BagContents(Bag& source) : bag(&source), tree(source) {
  std::vector<size_t> wanted;
  for (size_t i = 0; i < source.topics().size(); ++i) {
    const MessageKind kind = kind_of(source.topics()[i]);
    if (kind == MessageKind::kPose || kind == MessageKind::kScan) wanted.push_back(i);
  }
  if (wanted.empty()) return;
  std::map<std::pair<std::string, std::string>, size_t> scans;
  std::map<std::string, std::pair<Stream, Pose>> firsts;
  PoseMessage message;
  ScanMessage scan;
  source.read(wanted, [&](const RawMessage& raw) {
    const Topic& topic = source.topics()[raw.topic];
    if (decode(topic, raw.data, scan) && scans.size() < kMostScanners) ++scans[{topic.name, scan.frame}];
    if (!decode(topic, raw.data, message)) return;
    const auto pose = usable_pose(message.fixed_from_moving);
    if (!pose) return;
    auto& [stream, first] = firsts[topic.name];
    if (stream.count == 0) {
      stream = {topic.name, message.fixed_frame, message.moving_frame, topic.type == "nav_msgs/Odometry"};
      first = *pose;
    }
    ++stream.count;
    stream.moves = stream.moves || !nearly_equal(first, *pose);
  });
  for (const auto& [names, count] : scans)
    scanners.push_back({.topic = names.first, .moving_frame = names.second, .count = count});
  for (const auto& entry : firsts) pose_topics.push_back(entry.second.first);
}

std::string BagContents::spelling(const Stream& scanner) const {
  const bool is_shared = std::ranges::count(scanners, scanner.topic, &Stream::topic) > 1;
  return is_shared ? scanner.topic + ":" + scanner.moving_frame : scanner.topic;
}

std::vector<PoseChoice> BagContents::odometry_choices(const std::string& scanner_frame) const {
  std::vector<PoseChoice> choices;
  for (const Stream& stream : pose_topics)
    if (stream.is_odometry) choices.push_back(choice_of(stream));
  for (const TfEdge& edge : tree.edges()) {
    const auto repeats = [&](const PoseChoice& other) {
      return other.fixed_frame == edge.parent || other.fixed_frame.empty();
    };
    if (!edge.is_static && edge.count > 1 && mentions(edge.parent, "odom") && !mentions(edge.child, "odom") &&
        std::ranges::none_of(choices, repeats))
      choices.push_back({"", edge.parent, edge.child});
  }
  if (choices.empty()) {
    for (const TfEdge* edge : edges_above(tree, scanner_frame))
      if (edge->changes && !edge->is_static) choices.push_back({"", edge->parent, edge->child});
    for (const Stream& stream : pose_topics)
      if (stream.moves) choices.push_back(choice_of(stream));
  }
  // Where some belong to the scanner's tree, those of another tree are another robot's.
  const auto is_joined = [&](const PoseChoice& choice) {
    return choice.moving_frame == scanner_frame || tree.connects(choice.moving_frame, scanner_frame);
  };
  if (std::ranges::any_of(choices, is_joined))
    std::erase_if(choices, [&](const PoseChoice& choice) {
      return !is_joined(choice) && tree.connects(choice.moving_frame, choice.moving_frame);
    });
  return choices;
}

std::optional<std::pair<PoseChoice, PoseChoice>> BagContents::calibration_choice() const {
  std::vector<Stream> moving = pose_topics;
  std::erase_if(moving, [](const Stream& stream) { return !stream.moves || stream.count < kFewestPoses; });
  // The robot's own first, and the device's last.
  std::ranges::stable_sort(moving, {}, [](const Stream& stream) {
    const auto is_named = [&](const char* word) { return mentions(stream.topic, word); };
    if (std::ranges::any_of(std::array{"device", "cam", "slam", "vio", "t265", "zed"}, is_named)) return 2;
    return stream.is_odometry ? 0 : 1;
  });
  if (moving.empty()) return std::nullopt;
  const Stream& device = moving.back();
  std::optional<PoseChoice> robot = carrier_in(tree);
  if (!robot && moving.size() > 1) robot = choice_of(moving.front());
  for (const TfEdge& edge : tree.edges())
    if (!robot && edge.changes && mentions(edge.parent, "odom") && edge.parent != device.fixed_frame)
      robot = PoseChoice{"", edge.parent, edge.child};
  // Odometry in the robot's own fixed frame is the base's, not a device's.
  if (!robot || (device.is_odometry && device.fixed_frame == robot->fixed_frame && moving.size() == 1))
    return std::nullopt;
  std::vector<std::string> ignored;
  if (poses(*robot, ignored).rows().size() < kFewestPoses) return std::nullopt;
  return std::pair(*robot, choice_of(device));
}

TimedPoses BagContents::poses(const PoseChoice& choice, std::vector<std::string>& warnings) const {
  const std::string name = bag->path().string() + ": " + quote(choice.spelling());
  if (choice.topic.empty())
    return {tree.rows(choice.fixed_frame, choice.moving_frame, warnings), name, warnings};
  std::vector<size_t> wanted;
  for (size_t i = 0; i < bag->topics().size(); ++i)
    if (bag->topics()[i].name == choice.topic && kind_of(bag->topics()[i]) == MessageKind::kPose)
      wanted.push_back(i);
  std::vector<TimedPose> rows;
  size_t skipped = 0;
  PoseMessage message;
  bag->read(wanted, [&](const RawMessage& raw) {
    const bool fits = decode(bag->topics()[raw.topic], raw.data, message) &&
                      message.fixed_frame == choice.fixed_frame &&
                      message.moving_frame == choice.moving_frame;
    if (const auto pose = fits ? usable_pose(message.fixed_from_moving) : std::nullopt)
      rows.push_back({{message.stamp_ns, raw.logged_ns}, *pose});
    else
      ++skipped;
  });
  if (skipped > 0)
    warnings.push_back(fmt::format(
        "{}: skipped {} poses that are malformed, or in other frames than the first.", name, skipped));
  return {std::move(rows), name, warnings};
}

}  // namespace plumbline
