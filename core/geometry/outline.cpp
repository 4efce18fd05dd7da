#include "outline.hpp"

#include <fmt/format.h>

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

double support(const RobotModel& robot, int index, const Pose& foot_from_link, const Vector3& direction) {
  const Link& link = robot.links[index];
  // A wheel's collision shape is often a sphere, far wider than the wheel.
  const bool is_wheel = (robot.wheels && (index == robot.wheels->left || index == robot.wheels->right)) ||
                        std::ranges::any_of(robot.rollers, [&](const Roller& roller) {
                          return roller.link == index && roller.kind != Roller::Kind::kCaster;
                        });
  double reach = 0;
  for (const Shape& shape :
       (is_wheel && !link.visuals.empty()) || link.collisions.empty() ? link.visuals : link.collisions)
    reach = std::max(reach, support(shape, foot_from_link, direction));
  for (const Hull& hull : link.collision_hulls) {
    for (const Vector3& corner : hull) reach = std::max(reach, direction.dot(foot_from_link * corner));
  }
  return reach;
}

bool has_unknown_shape(const Link& link) {
  return link.lacks_mesh && link.collisions.empty() && link.collision_hulls.empty();
}

/// Such as "the meshes of 'base' and 3 more links are missing".
std::string missing_meshes(const RobotModel& robot) {
  const auto count = std::ranges::count_if(robot.links, has_unknown_shape);
  if (count == 0) return "";
  const std::string& first = std::ranges::find_if(robot.links, has_unknown_shape)->name;
  return count == 1 ? fmt::format("the mesh of the link '{}' is missing", first)
                    : fmt::format("the meshes of {} links are missing, such as '{}'", count, first);
}

}  // namespace

std::string Outline::doubt(const RobotModel& robot) {
  const std::string missing = missing_meshes(robot);
  if (missing.empty()) return "";
  return fmt::format(
      "The robot's outline is partial, since {}. The real robot may touch what this one clears. Supply the "
      "meshes, or give those links a box or a cylinder.",
      missing);
}

Outline::Outline(const RobotModel& robot) {
  constexpr int kDirections = 16;
  const std::vector<Pose> foot_from_link = robot.foot_from_links(robot.rest_joints());
  std::vector<Edge> all;
  double least_known = INFINITY;
  for (int i = 0; i < kDirections; ++i) {
    const Vector3 direction(std::cos(2 * kPi * i / kDirections), std::sin(2 * kPi * i / kDirections), 0);
    double known = 0;
    double reach = 0;
    for (int index = 0; index < std::ssize(robot.links); ++index) {
      const Link& link = robot.links[index];
      const Pose& pose = foot_from_link[index];
      known = std::max(known, support(robot, index, pose, direction));
      if (has_unknown_shape(link))
        reach = std::max({reach, direction.dot(pose.translation), direction.dot(pose * link.centre_of_mass)});
    }
    reach = std::max(reach, known);
    all.push_back({direction.x(), direction.y(), reach});
    least_known = std::min(least_known, known);
    inscribed_ = std::min(inscribed_, reach);
    circumscribed_ = std::max(circumscribed_, reach);
  }
  if (least_known < 0.01) {
    const std::string missing = missing_meshes(robot);
    throw InputError(
        missing.empty()
            ? "the robot has no outline around its foot. Give its base a box, a cylinder or a mesh."
            : fmt::format("the robot's outline is unknown, since {}. Supply the meshes, or give its "
                          "base a box or a cylinder.",
                          missing));
  }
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

std::optional<double> lowest_point(const Link& link, const Pose& pose) {
  std::optional<double> lowest;
  const auto include = [&](double height) { lowest = std::min(height, lowest.value_or(height)); };
  for (const Shape& shape : link.collisions.empty() ? link.visuals : link.collisions) {
    const Pose placed = pose * shape.link_from_shape;
    include(placed.translation.z() - half_extent(shape, placed.rotation.conjugate() * Vector3::UnitZ()));
  }
  for (const Hull& hull : link.collision_hulls) {
    for (const Vector3& corner : hull) include((pose * corner).z());
  }
  return lowest;
}

}  // namespace plumbline
