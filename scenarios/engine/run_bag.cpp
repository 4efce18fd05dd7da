#include "run_bag.hpp"

#include <algorithm>
#include <cmath>

#include "io/bags/writing/bag_writer.hpp"

namespace plumbline {
namespace {

/// To the microsecond, as the text files have it.
std::int64_t stamp_of(double seconds) { return 1000 * std::llround(1e6 * seconds); }

/// The robot's links as a tf tree under the odometry's frame.
class FrameTree {
 public:
  explicit FrameTree(const RobotModel& robot) : robot_(robot), odom_(unused_name("odom")) {
    const Pose& foot_from_root = robot.links[0].joint.parent_from_joint;
    root_is_foot_ = foot_from_root.translation.isZero() && foot_from_root.rotation.vec().isZero();
    foot_ = root_is_foot_ ? robot.links[0].name : unused_name("foot");
  }

  [[nodiscard]] const std::string& foot() const { return foot_; }
  [[nodiscard]] std::string unused_name(std::string name) const {
    while (std::ranges::find(robot_.links, name, &Link::name) != robot_.links.end()) name += '_';
    return name;
  }

  [[nodiscard]] PoseMessage odometry(std::int64_t stamp, const PlanarPose& odom_from_foot) const {
    return {stamp, odom_, foot_, to_pose(odom_from_foot)};
  }

  /// Of the links that the encoders move, or of all the others.
  [[nodiscard]] std::vector<PoseMessage> links(bool moving, std::int64_t stamp,
                                               const JointVector& joints) const {
    std::vector<PoseMessage> transforms;
    for (int i = root_is_foot_ ? 1 : 0; i < std::ssize(robot_.links); ++i) {
      const Link& link = robot_.links[i];
      const int driver = link.joint.leader >= 0 ? link.joint.leader : i;
      if ((std::ranges::find(robot_.chain, driver) != robot_.chain.end()) != moving) continue;
      transforms.push_back({stamp, link.parent < 0 ? foot_ : robot_.links[link.parent].name, link.name,
                            link.joint.parent_from_link(robot_.joint_position(i, joints))});
    }
    return transforms;
  }

 private:
  const RobotModel& robot_;
  std::string odom_;
  std::string foot_;
  bool root_is_foot_ = false;
};

PlanarTwist twist_between(const PlanarPose& before, const PlanarPose& after, double seconds) {
  const PlanarPose step = before.inverse() * after;
  return {step.x / seconds, step.y / seconds, std::remainder(step.yaw, 2 * M_PI) / seconds};
}

}  // namespace

RunBag::RunBag(const RobotModel& robot, const Simulator& start)
    : robot_(robot), ticks_{{start.time(), start.odometry(), robot.rest_joints()}} {}

void RunBag::add(const Simulator& simulator) {
  ticks_.push_back({simulator.time(), simulator.odometry(), simulator.encoders(), simulator.encoders_report(),
                    simulator.device_pose()});
}

std::string RunBag::mcap(const BagExtras& contents) const {
  const FrameTree tree(robot_);
  const std::string device_map = tree.unused_name("device_map");
  JointMessage joints;
  for (const int link : robot_.chain) joints.names.push_back(robot_.links[link].joint.name);
  BagWriter bag;
  bag.add_transforms("/tf_static", tree.links(false, 0, robot_.rest_joints()));

  auto scan = contents.scans.begin();
  auto stop = contents.stops.begin();
  for (size_t i = 0; i < ticks_.size(); ++i) {
    const Tick& tick = ticks_[i];
    const std::int64_t now = stamp_of(tick.time);
    const bool scanned = scan != contents.scans.end() && stamp_of(scan->time) <= now;
    // The logs begin with the first step, unless a scan needs the odometry before it.
    if (i == 0 && !scanned) continue;
    bag.set_time(now);

    const PlanarPose odom_from_foot = contents.odom_from_start * tick.odom_from_foot;
    const Tick& before = ticks_[i == 0 ? 0 : i - 1];
    bag.add_odometry(
        "/odom", tree.odometry(now, odom_from_foot),
        i == 0 ? PlanarTwist()
               : twist_between(before.odom_from_foot, tick.odom_from_foot, tick.time - before.time));
    if (tick.joints_are_new) {
      joints.stamp_ns = now;
      joints.positions.assign(tick.joints.begin(), tick.joints.end());
      bag.add_joints("/joint_states", joints);
    }

    const auto& device = tick.map_from_device;
    const std::int64_t device_stamp = device ? stamp_of(device->time - contents.clock_offset) : 0;
    const bool streaming = contents.stops.empty();
    const bool at_stop = device && stop != contents.stops.end() && *stop == device->time;
    if (at_stop) ++stop;
    if (at_stop || (streaming && (tick.joints_are_new || scanned))) {
      // The two poses of a stop share a stamp, which is what pairs them.
      const std::int64_t stamp = at_stop ? device_stamp : now;
      std::vector<PoseMessage> transforms;
      if (at_stop || tick.joints_are_new) transforms = tree.links(true, stamp, tick.joints);
      transforms.insert(transforms.begin(), tree.odometry(stamp, odom_from_foot));
      bag.add_transforms("/tf", transforms);
    }
    if (device && (at_stop || streaming))
      bag.add_pose("/device/pose", {device_stamp, device_map, "", device->pose});
    if (scanned) bag.add_scan("/scan", {now, tree.foot(), 0, *scan++});
  }
  return std::move(bag).finish();
}

}  // namespace plumbline
