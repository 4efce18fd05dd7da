#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "geometry/outline.hpp"
#include "link_tree.hpp"
#include "robot_parts.hpp"

namespace plumbline {
namespace {

/// m. A footprint this near to where the wheels put the foot differs only by rounding, or by a mesh's facets.
constexpr double kFootTolerance = 0.005;

/// On the floor amid the driven wheels, or amid all of them if none is driven, and facing the way they roll.
Pose foot_of_wheels(const std::vector<Wheel>& wheels, const RobotModel& robot) {
  std::vector<Wheel> carrying = wheels;
  std::erase_if(carrying, [&](const Wheel& wheel) {
    const auto roller = std::ranges::find(robot.rollers, wheel.link, &Roller::link);
    return roller == robot.rollers.end() || roller->kind == Roller::Kind::kCaster;
  });
  if (carrying.empty()) carrying = wheels;
  Pose foot;
  for (const Wheel& wheel : carrying) foot.translation += wheel.centre - wheel.radius * Vector3::UnitZ();
  foot.translation /= static_cast<double>(carrying.size());
  if (robot.wheels) {
    const Vector3 across = std::ranges::find(wheels, robot.wheels->left, &Wheel::link)->centre -
                           std::ranges::find(wheels, robot.wheels->right, &Wheel::link)->centre;
    if (across.normalized().y() < kParallel)
      foot.rotation = rotation_exp(std::atan2(-across.x(), across.y()) * Vector3::UnitZ());
  }
  return foot;
}

/// Without wheels the floor is the file's z = 0, unless legs or a gliding body reach below it.
Pose foot_without_wheels(RobotModel& robot) {
  const std::vector<Pose> poses = robot.foot_from_links({});
  Pose foot;
  double& floor = foot.translation.z();
  for (int i = 0; i < std::ssize(robot.links); ++i) {
    const bool is_leg = body_of(robot, i) != 0 && is_called(robot.links[i], {"sole", "foot", "ankle", "toe"});
    if (is_leg || (robot.drives() && body_of(robot, i) == 0))
      floor = std::min(floor, lowest_point(robot.links[i], poses[i]).value_or(poses[i].translation.z()));
  }
  if (robot.drives()) {
    foot.translation.head<2>() = poses[0].translation.head<2>();
  } else if (floor < -kFootTolerance) {
    robot.warnings.push_back(fmt::format(
        "The robot stands still on its legs, with the floor {:.3f} m below {}. To move a leg's joints, set "
        "foot_link to its sole.",
        -floor, quote(robot.links[0].name)));
  }
  return foot;
}

}  // namespace

void place_foot(int foot, const std::vector<Wheel>& wheels, RobotModel& robot) {
  Pose placed;
  if (foot < 0) {
    placed = wheels.empty() ? foot_without_wheels(robot) : foot_of_wheels(wheels, robot);
  } else {
    if (!wheels.empty()) placed = foot_of_wheels(wheels, robot);
    // The link may lie off the axle, as the real robot's odometry frame then does.
    placed.translation.head<2>().setZero();
    const bool is_driven = std::ranges::any_of(
        robot.rollers, [](const Roller& roller) { return roller.kind != Roller::Kind::kCaster; });
    if (!is_driven && std::abs(placed.translation.z()) <= kFootTolerance) placed = {};
    if (placed.translation.norm() <= kFootTolerance && placed.rotation.vec().isZero()) {
      robot.foot_link = robot.links[foot].name;
    } else {
      robot.warnings.push_back(
          fmt::format("The link {} is {:.3f} m above the floor that the wheels stand on{}. The foot frame is "
                      "on that floor, facing the way they roll.",
                      quote(robot.links[foot].name), -placed.translation.z(),
                      placed.rotation.vec().isZero() ? "" : ", and turned"));
    }
  }
  Pose& placement = robot.links[0].joint.parent_from_joint;
  placement = placed.inverse() * placement;
}

}  // namespace plumbline
