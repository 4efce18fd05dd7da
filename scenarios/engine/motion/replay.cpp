#include "replay.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/clipping.hpp"
#include "floor_path.hpp"
#include "io/text/text.hpp"
#include "plumbline/error.hpp"
#include "sim/plants/base_drive.hpp"
#include "sim/plants/stand_ins.hpp"

namespace plumbline {
namespace {

/// m and rad, root mean square. A base on a real floor stays within these; a head that nods does not.
constexpr double kPlanarHeight = 0.05;
constexpr double kPlanarTilt = 0.05;
/// Of the travel. A base that slides sideways by more was not the one in the recording.
constexpr double kSidewaysShare = 0.1;
/// rad or m, and a share of the top speed. Noise takes a joint that was at its limit this far past it.
constexpr double kRangeSlack = 0.005;
constexpr double kSpeedSlack = 0.05;

class ReplayMotion : public Motion {
 public:
  ReplayMotion(const std::vector<MotionCommand>& commands, double rate) : commands_(commands), rate_(rate) {}

  [[nodiscard]] JointVector first_joints() const override { return commands_.front().joints; }
  MotionCommand next() override { return commands_[std::min(++tick_, commands_.size() - 1)]; }
  [[nodiscard]] bool finished() const override { return tick_ + 1 >= commands_.size(); }
  [[nodiscard]] double expected_duration() const override {
    return static_cast<double>(commands_.size() - 1) / rate_;
  }

 private:
  const std::vector<MotionCommand>& commands_;
  double rate_;
  size_t tick_ = 0;
};

FloorPath planar_path(const std::vector<Pose>& poses, const std::string& name) {
  FloorPath path = floor_path_of(poses);
  if (path.height_misfit <= kPlanarHeight && path.tilt_misfit <= kPlanarTilt) return path;
  throw InputError(
      fmt::format("{}: the motion leaves its plane by {:.3f} m and {:.3f} rad, which wheels cannot do. Set "
                  "'motion.kind' to free, or give 'robot' and 'motion.joints'.",
                  name, path.height_misfit, path.tilt_misfit));
}

}  // namespace

void Replay::describe_joints(Schema& schema) {
  schema.text("motion.joints", joints_file_, "A joint log for the robot to follow; empty for none.");
  schema.number("motion.start", start_, {0, 21600}, "s",
                "Where to begin, after the recording's first stamp.");
}

void Replay::describe(Schema& schema) {
  schema.text("motion.file", file_, "The head's recorded poses: a file or BAG:/topic. They are smoothed.");
  schema.choice("motion.kind", kind_, {"free", "wheels"},
                "Follow the poses exactly, or drive them on a floor through the odometry.");
  describe_joints(schema);
  schema.number("motion.duration", duration_, {0, 3600}, "s",
                "How long to play; 0 is to the end. Past the end it goes back and forth.");
}

void Replay::prepare(Testbed& testbed, const std::filesystem::path& folder) {
  if (file_.empty() && (on_wheels() || !has_joints()))
    throw InputError("'motion.file' is empty. Name a recording of the head's poses.");
  if (testbed.robot_name.empty()) {
    if (has_joints()) throw InputError("'motion.joints' needs a robot. Set 'robot' to its URDF or its name.");
    prepare_stand_in(testbed, folder);
    return;
  }
  if (!has_joints() && !on_wheels()) {
    throw InputError(
        "a robot cannot follow poses alone. Give its joint log in 'motion.joints', set 'motion.kind' to "
        "wheels, or leave 'robot' empty.");
  }
  testbed.prepare(folder);
  if (on_wheels()) {
    prepare_driven_robot(testbed, folder);
    return;
  }
  // The poses are not played, but the resolved scenario must find them from any folder.
  if (!file_.empty()) resolve_source(file_, folder);
  const RecordedJoints joints = load_joints(joints_file_, folder, testbed.robot, testbed.warnings);
  follow_joints(joints, playing_times(joints.span, start_, duration_, "motion.duration", testbed), testbed);
}

void Replay::prepare_joints(Testbed& testbed, const std::filesystem::path& folder, double duration) {
  const RecordedJoints joints = load_joints(joints_file_, folder, testbed.robot, testbed.warnings);
  follow_joints(joints, playing_times(joints.span, start_, duration, "duration", testbed), testbed);
}

void Replay::prepare_stand_in(Testbed& testbed, const std::filesystem::path& folder) {
  testbed.prepare_stand_in();
  rate_ = testbed.simulator.rate;
  const RecordedPoses recorded = load_poses(file_, folder, testbed.warnings);
  revisions_.push_back(recorded.span.content);
  std::vector<Pose> poses;
  for (const double time : playing_times(recorded.span, start_, duration_, "motion.duration", testbed))
    poses.push_back(recorded.world_from_head.at(time));
  if (on_wheels()) {
    const FloorPath path = planar_path(poses, file_);
    testbed.robot = cart(path.foot_from_head);
    commands_.resize(poses.size());
    follow_floor(path.world_from_foot, testbed);
    return;
  }
  testbed.robot = free_body();
  JointVector joints;
  for (const Pose& pose : poses) commands_.push_back({joints = free_body_joints(pose, joints)});
}

void Replay::prepare_driven_robot(Testbed& testbed, const std::filesystem::path& folder) {
  testbed.require_wheels();
  rate_ = testbed.simulator.rate;
  const RecordedPoses recorded = load_poses(file_, folder, testbed.warnings);
  revisions_.push_back(recorded.span.content);
  const std::vector<double> times =
      playing_times(recorded.span, start_, duration_, "motion.duration", testbed);
  if (has_joints()) {
    const RecordedJoints joints = load_joints(joints_file_, folder, testbed.robot, testbed.warnings);
    // s; two logs of one run begin and end this close together.
    constexpr double kOverhang = 1;
    const auto [first, last] = std::ranges::minmax(times);
    if (joints.span.start > first + kOverhang || joints.span.end < last - kOverhang) {
      throw InputError(
          fmt::format("'motion.joints' is stamped from {:.1f} to {:.1f} s, but the poses to play from {:.1f} "
                      "to {:.1f} s. "
                      "Give two logs on one clock, or change 'motion.start' and 'motion.duration'.",
                      joints.span.start, joints.span.end, first, last));
    }
    follow_joints(joints, times, testbed);
  } else {
    commands_.assign(times.size(), {testbed.robot.rest_joints()});
  }
  std::vector<Pose> feet;
  for (size_t i = 0; i < times.size(); ++i)
    feet.push_back(recorded.world_from_head.at(times[i]) *
                   testbed.robot.foot_from_head(commands_[i].joints).inverse());
  // The robot says where its foot is, so the path's own guess at that is undone.
  FloorPath path = planar_path(feet, file_);
  for (PlanarPose& pose : path.world_from_foot) pose = pose * to_planar(path.foot_from_head);
  follow_floor(path.world_from_foot, testbed);
}

void Replay::follow_joints(const RecordedJoints& recorded, const std::vector<double>& times,
                           Testbed& testbed) {
  rate_ = testbed.simulator.rate;
  revisions_.push_back(recorded.span.content);
  for (const double time : times) commands_.push_back({recorded.at(time)});
  for (int i = 0; i < std::ssize(testbed.robot.chain); ++i) {
    const Joint& joint = testbed.robot.chain_joint(i);
    const bool limited = joint.kind != Joint::Kind::kContinuous;
    double before = commands_.front().joints[i];
    Range range{before, before};
    double speed = 0;
    for (MotionCommand& command : commands_) {
      double& position = command.joints[i];
      range = {std::min(range.least, position), std::max(range.most, position)};
      speed = std::max(speed, std::abs(position - before) * rate_);
      before = position;
      if (limited) position = std::clamp(position, joint.lower, joint.upper);
    }
    if (limited && std::max(joint.lower - range.least, range.most - joint.upper) > kRangeSlack)
      warn_beyond_range(testbed.warnings, "'motion.joints'", joint, range);
    if (speed > (1 + kSpeedSlack) * joint.max_speed)
      warn_beyond_speed(testbed.warnings, "'motion.joints'", joint, speed);
  }
}

void Replay::follow_floor(const std::vector<PlanarPose>& world_from_foot, Testbed& testbed) {
  const Vector2 pivot = BaseDrive(testbed.robot).pivot;
  double travel = 0;
  double sideways = 0;
  double top_speed = 0;
  double top_turn = 0;
  for (size_t i = 1; i < commands_.size(); ++i) {
    const MotionCommand drive = drive_between(world_from_foot[i - 1], world_from_foot[i], pivot, 1 / rate_);
    commands_[i] = {commands_[i].joints, drive.base, drive.sideways};
    const double speed = std::hypot(drive.base.forward, drive.sideways);
    travel += speed;
    sideways += std::abs(drive.sideways);
    top_speed = std::max(top_speed, speed);
    top_turn = std::max(top_turn, std::abs(drive.base.turn));
  }
  for (const PlanarPose& pose : world_from_foot)
    start_from_foot_.push_back(world_from_foot.front().inverse() * pose);
  if (testbed.robot.base_kind() != BaseKind::kHolonomic && sideways > kSidewaysShare * travel) {
    testbed.warnings.push_back(
        {"motion.file sideways",
         fmt::format(
             "{:.0f} % of the recorded travel is sideways, which {} cannot follow. Check 'head_link', or "
             "leave 'robot' empty.",
             100 * sideways / travel, quote(testbed.robot.name))});
  }
  // The recording shows what the base can do, so its limits make way.
  BaseLimits& limits = testbed.simulator.base;
  limits = {top_speed, 2 * top_speed * rate_, top_turn, 2 * top_turn * rate_};
}

std::vector<Vector3> Replay::head_path(const RobotModel& robot) const {
  std::vector<Vector3> path;
  for (size_t i = 0; i < commands_.size(); ++i) {
    const Vector3 in_foot = robot.foot_from_head(commands_[i].joints).translation;
    path.push_back(start_from_foot_.empty() ? in_foot : to_pose(start_from_foot_[i]) * in_foot);
  }
  return path;
}

std::unique_ptr<Motion> Replay::play() const { return std::make_unique<ReplayMotion>(commands_, rate_); }

}  // namespace plumbline
