#include "outline.hpp"

#include <algorithm>

#include "plumbline/error.hpp"
#include "rotation.hpp"

namespace plumbline {
namespace {

/// How far a shape reaches in a direction.
double support(const Shape& shape, const Pose& foot_from_link, const Vector3& direction) {
  const Pose foot_from_shape = foot_from_link * shape.link_from_shape;
  return direction.dot(foot_from_shape.translation) +
         half_extent(shape, foot_from_shape.rotation.conjugate() * direction);
}

}  // namespace

Outline::Outline(const RobotModel& robot) {
  constexpr int kDirections = 16;
  const std::vector<Pose> foot_from_link = robot.foot_from_links(robot.rest_joints());
  std::vector<Edge> all;
  for (int i = 0; i < kDirections; ++i) {
    const Vector3 direction(std::cos(2 * kPi * i / kDirections), std::sin(2 * kPi * i / kDirections), 0);
    double reach = 0;
    for (int index = 0; index < std::ssize(robot.links); ++index) {
      const Link& link = robot.links[index];
      // A wheel's collision shape is often a sphere, far wider than the wheel.
      const bool is_wheel = robot.wheels && (index == robot.wheels->left || index == robot.wheels->right) &&
                            !link.visuals.empty();
      for (const Shape& shape : is_wheel || link.collisions.empty() ? link.visuals : link.collisions) {
        reach = std::max(reach, support(shape, foot_from_link[index], direction));
      }
    }
    all.push_back({direction.x(), direction.y(), reach});
    inscribed_ = std::min(inscribed_, reach);
    circumscribed_ = std::max(circumscribed_, reach);
  }
  if (inscribed_ < 0.01)
    throw InputError(
        "the robot has no outline around its foot. Give its base a box or a cylinder; meshes are not read.");
  if (circumscribed_ < 1.02 * inscribed_) return;
  for (int i = 0; i < kDirections; ++i) {
    // An edge that only touches the corner between its neighbours cuts nothing off; the diagonal ones are
    // kept all the same, since they sharpen the distance off a corner.
    const double corner =
        (all[(i + 1) % kDirections].offset + all[(i + kDirections - 1) % kDirections].offset) /
        (2 * std::cos(2 * kPi / kDirections));
    if (all[i].offset < corner - 1e-3 || i % 2 == 0) edges_.push_back(all[i]);
  }
  circumscribed_ /= std::cos(kPi / kDirections);
}

double Outline::clearance(const PlanarPose& frame_from_foot, std::span<const Vector2> points_in_frame) const {
  double least = 1e3;
  if (edges_.empty()) {
    for (const Vector2& point : points_in_frame)
      least = std::min(least, square(point.x() - frame_from_foot.x) + square(point.y() - frame_from_foot.y));
    return std::sqrt(least) - circumscribed_;
  }
  const double cosine = std::cos(frame_from_foot.yaw);
  const double sine = std::sin(frame_from_foot.yaw);
  for (const Vector2& point : points_in_frame) {
    const double east = point.x() - frame_from_foot.x;
    const double north = point.y() - frame_from_foot.y;
    if (square(east) + square(north) > square(least + circumscribed_)) continue;
    double outside = -INFINITY;
    for (const Edge& edge : edges_) {
      outside = std::max(outside, edge.normal_x * (cosine * east + sine * north) +
                                      edge.normal_y * (cosine * north - sine * east) - edge.offset);
    }
    least = std::min(least, outside);
  }
  return least;
}

double half_extent(const Shape& shape, const Vector3& direction) {
  if (shape.kind == Shape::Kind::kBox) return direction.cwiseAbs().dot(shape.size) / 2;
  if (shape.kind == Shape::Kind::kSphere) return shape.size.x() / 2;
  return (std::abs(direction.z()) * shape.size.z() + direction.head<2>().norm() * shape.size.x()) / 2;
}

}  // namespace plumbline
