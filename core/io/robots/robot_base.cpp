#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "geometry/outline.hpp"
#include "geometry/rotation.hpp"
#include "link_tree.hpp"
#include "robot_parts.hpp"

namespace plumbline {
namespace {

constexpr double kSamePlace = 0.01;  ///< m. Wheels nearer than this share an axle, or a side.
constexpr double kSmallWheel = 0.7;  ///< Of the largest radius. Smaller wheels only support the base.
constexpr double kCasterGap = 0.02;  ///< m above the floor, within which a fixed caster may touch it.

struct Axle {
  Wheel left;
  Wheel right;
  double forward = 0;  ///< m
};

/// Pairs each wheel on the right with the outermost one across from it. The axle nearest the middle is first.
std::vector<Axle> pair_up(const std::vector<Wheel>& wheels) {
  Vector3 left = Vector3(wheels[0].axle.x(), wheels[0].axle.y(), 0).normalized();
  if ((std::abs(left.y()) > 1 - kParallel ? left.y() : -left.x()) < 0) left = -left;
  const Vector3 forward = left.cross(Vector3::UnitZ());
  std::vector<Axle> axles;
  for (const Wheel& wheel : wheels) {
    const double place = wheel.centre.dot(forward);
    const auto axle =
        std::ranges::find_if(axles, [&](const Axle& a) { return std::abs(a.forward - place) <= kSamePlace; });
    if (axle == axles.end())
      axles.push_back({wheel, wheel, place});
    else if (wheel.centre.dot(left) > axle->left.centre.dot(left))
      axle->left = wheel;
    else if (wheel.centre.dot(left) < axle->right.centre.dot(left))
      axle->right = wheel;
  }
  std::erase_if(
      axles, [&](const Axle& axle) { return (axle.left.centre - axle.right.centre).dot(left) < kSamePlace; });
  double middle = 0;
  for (const Axle& axle : axles) middle += axle.forward / static_cast<double>(axles.size());
  std::ranges::stable_sort(axles, {}, [&](const Axle& axle) { return std::abs(axle.forward - middle); });
  return axles;
}

/// The wheels that neither swivel, nor are called casters, nor are much smaller than the rest.
std::vector<Wheel> driving_wheels(std::vector<Wheel> wheels, const RobotModel& robot) {
  std::erase_if(
      wheels, [&](const Wheel& wheel) { return wheel.swivels || is_called_caster(robot.links[wheel.link]); });
  double largest = 0;
  for (const Wheel& wheel : wheels) largest = std::max(largest, wheel.radius);
  std::erase_if(wheels, [&](const Wheel& wheel) { return wheel.radius < kSmallWheel * largest; });
  return wheels;
}

/// Lets a driven wheel turn without end, whatever kind of joint the file gave it.
void drive(const Wheel& wheel, Roller::Kind kind, RobotModel& robot) {
  std::ranges::find(robot.rollers, wheel.link, &Roller::link)->kind = kind;
  Joint& joint = robot.links[wheel.link].joint;
  if (joint.kind == Joint::Kind::kFixed) {
    joint.axis = robot.foot_from_links({})[wheel.link].rotation.conjugate() * wheel.axle;
    joint.max_speed = kUnstatedSpeed;
    joint.max_effort = kUnstatedEffort;
  }
  joint.kind = Joint::Kind::kContinuous;
  joint.lower = -kPi;
  joint.upper = kPi;
}

void drive_axles(const std::vector<Axle>& axles, RobotModel& robot) {
  const Axle& main = axles.front();
  if (!moves(robot.links[main.left.link])) {
    robot.warnings.emplace_back(
        "The file fixes the wheels to the body. They are taken to turn about its y axis; "
        "set base.kind if the base is of another kind.");
  }
  robot.wheels = {main.left.link, main.right.link, main.left.radius,
                  (main.left.centre - main.right.centre).norm()};
  for (const Axle& axle : axles) {
    drive(axle.left, Roller::Kind::kDriven, robot);
    drive(axle.right, Roller::Kind::kDriven, robot);
    if (robot.base == BaseKind::kDifferential) break;
  }
}

/// Casters that are drawn as a fixed ball or skid.
void add_fixed_casters(double floor, RobotModel& robot) {
  const std::vector<Pose> poses = robot.foot_from_links({});
  for (int i = 1; i < std::ssize(robot.links); ++i) {
    if (!is_called_caster(robot.links[i])) continue;
    const auto lowest = lowest_point(robot.links[i], poses[i]);
    const bool is_known = std::ranges::any_of(robot.rollers, [&](const Roller& roller) {
      return hangs_from(robot, roller.link, i) || hangs_from(robot, i, roller.link);
    });
    if (lowest && *lowest < floor + kCasterGap && !is_known)
      robot.rollers.push_back({i, Roller::Kind::kCaster, std::abs(poses[i].translation.z() - *lowest)});
  }
}

}  // namespace

void classify_base(const std::vector<Wheel>& wheels, const UrdfNotes& notes, std::optional<BaseKind> wanted,
                   BaseKind unwheeled, RobotModel& robot) {
  const std::vector<Wheel> driving = driving_wheels(wheels, robot);
  const bool parallel = std::ranges::all_of(driving, [&](const Wheel& wheel) {
    return std::abs(wheel.axle.head<2>().normalized().dot(driving[0].axle.head<2>().normalized())) >
           kParallel;
  });
  const std::vector<Axle> axles = parallel && !driving.empty() ? pair_up(driving) : std::vector<Axle>();
  const bool has_omni_wheels = !parallel && driving.size() >= 3;
  const bool has_barrels = std::ranges::any_of(driving, [&](const Wheel& wheel) {
    return std::ranges::count_if(subtree(robot, wheel.link),
                                 [&](int part) { return moves(robot.links[part]); }) > 3;
  });
  const bool has_mecanum_wheels = driving.size() >= 3 && (notes.mentions_sideways_drive || has_barrels);
  const bool all_steer = driving.empty() && (wheels.size() >= 3 || (wheels.size() == 2 && wheels[0].swivels));

  BaseKind kind = unwheeled;
  if (has_omni_wheels || has_mecanum_wheels || all_steer)
    kind = BaseKind::kHolonomic;
  else if (!axles.empty())
    kind = axles.size() == 1 ? BaseKind::kDifferential : BaseKind::kSkid;
  if (wanted && (wanted == BaseKind::kFixed || wanted == BaseKind::kHolonomic || !axles.empty()))
    kind = *wanted;
  robot.base = kind;
  if (kind == BaseKind::kFixed) {
    if (!wanted && !wheels.empty())
      robot.warnings.emplace_back(
          "The wheels form no known kind of base, so it is fixed. Set base.kind to holonomic to drive it.");
    return;
  }

  for (const Wheel& wheel : wheels)
    robot.rollers.push_back({wheel.link, Roller::Kind::kCaster, wheel.radius});
  if (kind != BaseKind::kHolonomic) {
    drive_axles(axles, robot);
  } else if (has_omni_wheels) {
    for (const Wheel& wheel : driving) drive(wheel, Roller::Kind::kOmni, robot);
  }
  const auto steers = [&](const Wheel& wheel) {
    return wheel.swivels && std::ranges::any_of(moving_ancestry(robot, wheel.link), [&](int link) {
             return is_called(robot.links[link], {"steer", "steering"});
           });
  };
  if (robot.wheels && std::ranges::any_of(wheels, steers))
    robot.warnings.emplace_back(
        "Steering like a car's is not simulated: the steered wheels slide as casters.");
  if (!wheels.empty()) add_fixed_casters(wheels[0].centre.z() - wheels[0].radius, robot);
}

}  // namespace plumbline
