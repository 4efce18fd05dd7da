#include "base_drive.hpp"

#include <algorithm>
#include <cmath>

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

std::vector<Roller> driven_rollers(const RobotModel& robot) {
  if (robot.base_kind() == BaseKind::kDifferential && robot.wheels) {
    return {{robot.wheels->left, Roller::Kind::kDriven, robot.wheels->radius},
            {robot.wheels->right, Roller::Kind::kDriven, robot.wheels->radius}};
  }
  const auto kind = robot.base_kind() == BaseKind::kHolonomic ? Roller::Kind::kOmni : Roller::Kind::kDriven;
  std::vector<Roller> rollers = robot.rollers;
  std::erase_if(rollers, [&](const Roller& roller) {
    return roller.kind != kind || roller.radius <= 0 ||
           robot.links[roller.link].joint.kind == Joint::Kind::kFixed;
  });
  return rollers;
}

/// Whether every motion of the base turns some wheel. Parallel wheels, as mecanum wheels look in a URDF,
/// fail.
bool control_every_motion(const std::vector<DrivenWheel>& wheels) {
  constexpr double kLeastDeterminant = 1e-3;  // m^2; three wheels 5 cm from the middle give 0.017.
  Matrix3 gram = Matrix3::Zero();
  for (const DrivenWheel& wheel : wheels) {
    const Vector3 row(wheel.rolling.x(), wheel.rolling.y(), wheel.lever);
    gram += row * row.transpose();
  }
  return gram.col(0).cross(gram.col(1)).dot(gram.col(2)) > kLeastDeterminant;
}

}  // namespace

BaseDrive::BaseDrive(const RobotModel& robot) {
  if (!robot.drives()) return;
  const bool holonomic = robot.base_kind() == BaseKind::kHolonomic;
  const std::vector<Pose> foot_from_link = robot.foot_from_links(robot.rest_joints());
  for (const Roller& roller : driven_rollers(robot)) {
    const Pose& pose = foot_from_link[roller.link];
    const Vector3 axle = pose.rotation * robot.links[roller.link].joint.axis;
    const Vector2 rolling =
        holonomic ? Vector2(axle.y(), -axle.x()).normalized() : Vector2(std::copysign(1, axle.y()), 0);
    wheels.push_back({roller.link, holonomic, roller.radius, pose.translation, rolling,
                      pose.translation.x() * rolling.y() - pose.translation.y() * rolling.x()});
  }
  if (holonomic) {
    if (!control_every_motion(wheels)) wheels.clear();
    return;
  }
  for (const DrivenWheel& wheel : wheels)
    pivot += wheel.centre.head<2>() / static_cast<double>(wheels.size());
  Vector2 spread = Vector2::Zero();
  for (const DrivenWheel& wheel : wheels) spread += (wheel.centre.head<2>() - pivot).cwiseAbs2();
  if (spread.y() == 0) wheels.clear();
  // Wheels ahead of the pivot and behind it scrub in a turn. A skid base's controller makes up for that with
  // a wider track: this one, at which the moments of friction on equally loaded wheels cancel.
  for (DrivenWheel& wheel : wheels)
    wheel.lever = (pivot.y() - wheel.centre.y()) * wheel.rolling.x() * (1 + spread.x() / spread.y());
}

PlanarPose BaseDrive::moved(const PlanarPose& start, const BaseTwist& twist, double duration) const {
  const double turn = twist.turn * duration;
  PlanarPose end = advance(start, (twist.forward + twist.turn * pivot.y()) * duration, turn);
  if (const double left = twist.sideways - twist.turn * pivot.x(); left != 0) {
    const PlanarPose arc = advance({0, 0, start.yaw}, left * duration, turn);
    end.x -= arc.y;
    end.y += arc.x;
  }
  return end;
}

}  // namespace plumbline
