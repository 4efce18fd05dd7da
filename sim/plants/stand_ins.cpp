#include "stand_ins.hpp"

#include <array>
#include <cmath>

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

/// The limit of travel and of speed, in any SI unit, which no recording reaches.
constexpr double kNoLimit = 1e12;
/// rad of lean from which the gimbal's fourth axis turns with it. That keeps the pitch within 60 degrees.
constexpr double kFreeLean = kPi / 4;

constexpr const char* kFreeBody = "free body";
enum FreeJoint { kYaw = 3, kPitch, kRoll, kSpare, kFreeJoints };

Shape box(const Vector3& size, const Vector3& centre) {
  return {.size = size, .link_from_shape = {Quaternion::Identity(), centre}};
}

/// A block with a nose along x.
std::vector<Shape> head_shapes() {
  return {box({0.1, 0.08, 0.05}, Vector3::Zero()), box({0.04, 0.02, 0.02}, {0.07, 0, 0})};
}

}  // namespace

RobotModel free_body() {
  constexpr std::array kNames{"x", "y", "z", "yaw", "pitch", "roll", "spare_yaw"};
  constexpr std::array kAxes{0, 1, 2, 2, 1, 0, 2};
  RobotModel robot{.name = kFreeBody, .links = {{.name = "world"}}, .head = kFreeJoints};
  for (int i = 0; i < kFreeJoints; ++i) {
    robot.links.push_back({.name = std::string(kNames[i]) + "_link",
                           .parent = i,
                           .joint = {.name = kNames[i],
                                     .kind = i < kYaw ? Joint::Kind::kPrismatic : Joint::Kind::kContinuous,
                                     .axis = Vector3::Unit(kAxes[i]),
                                     .lower = -kNoLimit,
                                     .upper = kNoLimit,
                                     .max_speed = kNoLimit}});
    robot.chain.push_back(i + 1);
  }
  robot.links.back().name = "head";
  robot.links.back().visuals = head_shapes();
  return robot;
}

bool is_free_body(const RobotModel& robot) {
  return robot.name == kFreeBody && std::ssize(robot.chain) == kFreeJoints;
}

JointVector free_body_joints(const Pose& world_from_head, const JointVector& before) {
  JointVector joints = before.size() == 0 ? JointVector::Zero(kFreeJoints) : before;
  joints.head<3>() = world_from_head.translation;
  const Vector3 up = world_from_head.rotation.conjugate() * Vector3::UnitZ();
  // The sine of the pitch is as large as sin(lean) cos(off).
  const double lean = std::atan2(up.head<2>().norm(), std::abs(up.z()));
  const double off = std::remainder(joints[kSpare] + std::atan2(up.y(), up.x()), kPi);
  if (std::abs(off) < lean - kFreeLean) joints[kSpare] += std::copysign(lean - kFreeLean, off) - off;
  const Vector3 angles =
      roll_pitch_yaw(world_from_head.rotation * rotation_exp(-joints[kSpare] * Vector3::UnitZ()));
  for (int i = 0; i < 3; ++i) joints[kRoll - i] += wrap_angle(angles[i] - joints[kRoll - i]);
  return joints;
}

RobotModel cart(const Pose& foot_from_head) {
  return {.name = "cart",
          .links = {{.name = "base", .visuals = {box({0.4, 0.3, 0.06}, {0, 0, 0.03})}},
                    {.name = "head",
                     .parent = 0,
                     .joint = {.name = "head_mount", .parent_from_joint = foot_from_head},
                     .visuals = head_shapes()}},
          .head = 1,
          .base = BaseKind::kHolonomic};
}

}  // namespace plumbline
