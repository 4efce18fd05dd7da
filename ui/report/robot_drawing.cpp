#include "robot_drawing.hpp"

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

/// The point of a shape that lies farthest in a direction, both in the shape's frame.
Vector3 farthest(const Shape& shape, const Vector3& direction) {
  const Vector3 half = shape.size / 2;
  if (shape.kind == Shape::Kind::kSphere) return half.cwiseProduct(direction);
  Vector3 point = half.cwiseProduct(direction.cwiseSign());
  if (shape.kind == Shape::Kind::kCylinder) point.head<2>() = half.x() * direction.head<2>().normalized();
  return point;
}

/// The convex outline of some links, in the plane of the foot's x axis and one other. It is closed, or empty.
std::vector<Vector2> outline_of(std::span<const Link> links, std::span<const Pose> foot_from_links,
                                int up_axis) {
  constexpr int kDirections = 36;
  std::vector<Vector2> outline;
  for (int step = 0; step <= kDirections; ++step) {
    // The half step keeps clear of the axes, where a box's whole side is farthest.
    const double angle = 2 * kPi * (step + 0.5) / kDirections;
    const Vector3 direction = std::cos(angle) * Vector3::UnitX() + std::sin(angle) * Vector3::Unit(up_axis);
    std::optional<Vector3> best;
    const auto offer = [&](const Vector3& point) {
      if (!best || direction.dot(point - *best) > 0) best = point;
    };
    for (size_t i = 0; i < links.size(); ++i) {
      for (const Shape& shape : links[i].visuals.empty() ? links[i].collisions : links[i].visuals) {
        const Pose foot_from_shape = foot_from_links[i] * shape.link_from_shape;
        offer(foot_from_shape * farthest(shape, foot_from_shape.rotation.conjugate() * direction));
      }
      for (const Hull& hull : links[i].collision_hulls) {
        for (const Vector3& corner : hull) offer(foot_from_links[i] * corner);
      }
    }
    if (best) outline.emplace_back(best->x(), (*best)[up_axis]);
  }
  return outline;
}

}  // namespace

Series robot_from_above(const RobotModel& robot, const Scene& scene) {
  std::vector<Vector2> points = outline_of(robot.links, robot.foot_from_links(scene.joints), 1);
  if (!points.empty()) points.insert(points.begin(), {{0, 0}, {points.front().x(), 0}});
  Series series{"robot at the end", Color::kVermilion};
  const PlanarPose world_from_foot = to_planar(scene.world_from_foot);
  for (const Vector2& point : points) {
    const Vector2 place = world_from_foot * point;
    series.add(place.x(), place.y());
  }
  return series;
}

std::optional<Figure> robot_from_the_side(const RobotModel& robot, const Scene& scene) {
  const std::vector<Pose> foot_from_links = robot.foot_from_links(scene.joints);
  Series body{"", Color::kBlack};
  for (size_t i = 0; i < robot.links.size(); ++i) {
    for (const Vector2& point : outline_of({&robot.links[i], 1}, {&foot_from_links[i], 1}, 2))
      body.add(point.x(), point.y());
    if (!body.x.empty()) body.add(NAN, NAN);
  }
  if (body.x.empty()) return std::nullopt;
  const Vector3 head = foot_from_links[robot.head].translation;
  const Vector3 device = (scene.world_from_foot.inverse() * scene.world_from_device).translation;
  // The floor also keeps the plot of a slim robot wide enough for its ticks.
  const double reach = std::max({std::abs(device.x()), std::abs(device.z()), std::abs(head.z())}) / 2;
  return Figure{.name = "robot",
                .title = "The robot at the end, from its right",
                .x_label = "x [m]",
                .y_label = "z [m]",
                .series = {{"", Color::kGrey, Series::Style::kLine, {-reach, reach}, {0, 0}},
                           body,
                           {"head frame", Color::kGreen, Series::Style::kMarks, {head.x()}, {head.z()}},
                           {"device", Color::kVermilion, Series::Style::kMarks, {device.x()}, {device.z()}}},
                .equal_axes = true};
}

}  // namespace plumbline
