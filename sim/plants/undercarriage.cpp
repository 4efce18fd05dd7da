#include "undercarriage.hpp"

#include <algorithm>
#include <cmath>

#include "geometry/outline.hpp"

namespace plumbline {
namespace {

constexpr double kClearance = 0.0005;   // m: enough to bear no load, and little to rock through.
constexpr double kNearFloor = 0.005;    // m: a shape this low is meant to bear the base.
constexpr double kRounding = 1e-6;      // m
constexpr double kCasterRadius = 0.01;  // m
constexpr double kHighestWheel =
    0.02;  // m above the floor, beyond which it cannot be what the base stands on.

double reach(const Shape& shape, const Vector3& direction) {
  return half_extent(shape, shape.link_from_shape.rotation.conjugate() * direction);
}

double lowest_point(const Shape& shape) {
  return shape.link_from_shape.translation.z() - reach(shape, Vector3::UnitZ());
}

/// Whether it could bear the base ahead of the axle (`side` 1) or behind it (-1).
bool supports(const Shape& shape, double axle_x, double side) {
  return lowest_point(shape) < kNearFloor &&
         side * (shape.link_from_shape.translation.x() - axle_x) > reach(shape, Vector3::UnitX());
}

}  // namespace

Shape sphere(const Vector3& centre, double radius) {
  return {Shape::Kind::kSphere, Vector3::Constant(2 * radius), {Quaternion::Identity(), centre}};
}

bool wheels_carry(const RobotModel& robot, const BaseDrive& drive, const Vector2& centre) {
  const auto is_aloft = [](const DrivenWheel& wheel) {
    return wheel.centre.z() - wheel.radius > kHighestWheel;
  };
  if (std::ranges::all_of(drive.wheels, is_aloft)) return false;
  if (robot.base_kind() == BaseKind::kDifferential) return true;
  // The centre is amid the wheels if, seen from it, each has another less than half a turn to its left.
  return std::ranges::all_of(drive.wheels, [&](const DrivenWheel& wheel) {
    const Vector2 from = wheel.centre.head<2>() - centre;
    return std::ranges::any_of(drive.wheels, [&](const DrivenWheel& other) {
      const Vector2 to = other.centre.head<2>() - centre;
      return from.x() * to.y() > from.y() * to.x();
    });
  });
}

bool stand_on_wheels(const RobotModel& robot, const BaseDrive& drive, const Vector2& centre,
                     std::vector<Shape>& shapes, std::vector<Hull>& hulls) {
  // A hull spans the hollows of its mesh, so it is no guide to where the base touches the floor.
  for (Hull& hull : hulls) {
    for (Vector3& corner : hull) corner.z() = std::max(corner.z(), kNearFloor);
  }
  const bool needs_casters = robot.base_kind() == BaseKind::kDifferential;
  const double axle_x = drive.pivot.x();
  const double heavy_side = centre.x() > axle_x ? 1 : -1;
  const auto bears = [&](const Shape& shape) { return supports(shape, axle_x, heavy_side); };
  // Two level casters and two wheels would leave the load on a diagonal, so one caster between them takes it.
  const bool is_shared = needs_casters && std::ranges::count_if(shapes, bears) > 1;
  double farthest = 0;
  for (Shape& shape : shapes) {
    if (bears(shape)) farthest = std::max(farthest, std::abs(shape.link_from_shape.translation.x() - axle_x));
    const double least = !needs_casters ? kNearFloor : bears(shape) && !is_shared ? 0 : kClearance;
    if (const double lift = least - lowest_point(shape); lift > kRounding)
      shape.link_from_shape.translation.z() += lift;
  }
  if (!needs_casters) return false;
  if (is_shared)
    shapes.push_back(sphere({axle_x + heavy_side * farthest, drive.pivot.y(), kCasterRadius}, kCasterRadius));
  const auto is_supported = [&](double side) {
    return std::ranges::any_of(shapes, [&](const Shape& shape) { return supports(shape, axle_x, side); });
  };
  const bool would_tip = !is_supported(heavy_side) && is_supported(-heavy_side);
  const double distance = std::abs(drive.wheels.front().lever) + std::abs(centre.x() - axle_x);
  for (const double side : {-1.0, 1.0}) {
    if (is_supported(side)) continue;
    const double height = kCasterRadius + (side == heavy_side ? 0 : kClearance);
    shapes.push_back(sphere({axle_x + side * distance, drive.pivot.y(), height}, kCasterRadius));
  }
  return would_tip;
}

}  // namespace plumbline
