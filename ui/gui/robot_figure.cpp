#include "robot_figure.hpp"

#include <meshoptimizer.h>

#include <algorithm>

#include "geometry/outline.hpp"

namespace plumbline {
namespace {

/// In a whole robot. Software draws these in a few milliseconds, and more would be smaller than its pixels.
constexpr double kTriangles = 16'000;
constexpr std::array<float, 3> kStickColor{0.45F, 0.55F, 0.7F};

double diagonal_of(const Mesh& mesh) {
  Eigen::AlignedBox3f box;
  for (const Eigen::Vector3f& vertex : mesh.vertices) box.extend(vertex);
  return box.isEmpty() ? 0 : box.diagonal().norm();
}

Mesh simplified(const Mesh& mesh, size_t triangles) {
  if (mesh.triangles.size() <= triangles) return mesh;
  // Of the mesh's size: how far collapsing edges may move its surface.
  constexpr float kMostError = 0.02F;
  Mesh result = mesh;
  unsigned* const kept = result.triangles.front().data();
  const unsigned* const all = mesh.triangles.front().data();
  const float* const positions = mesh.vertices.front().data();
  size_t corners = meshopt_simplify(kept, all, 3 * mesh.triangles.size(), positions, mesh.vertices.size(),
                                    sizeof(Eigen::Vector3f), 3 * triangles, kMostError, 0, nullptr);
  // Holes and loose pieces stop the collapse. Merging the vertices in a grid's cells is coarser, but never
  // fails.
  if (corners > 6 * triangles)
    corners = meshopt_simplifySloppy(kept, all, 3 * mesh.triangles.size(), positions, mesh.vertices.size(),
                                     sizeof(Eigen::Vector3f), 6 * triangles, 1, nullptr);
  result.triangles.resize(corners / 3);
  return result;
}

void add_stick(const Vector3& end, double thickness, std::vector<Shape>& shapes) {
  if (end.norm() < thickness / 2) return;
  const Pose link_from_stick{Eigen::Quaterniond::FromTwoVectors(Vector3::UnitZ(), end), end / 2};
  shapes.push_back(
      {Shape::Kind::kCylinder, {thickness, thickness, end.norm()}, link_from_stick, kStickColor});
}

void add_sticks(const RobotModel& robot, std::vector<LinkFigure>& figure) {
  const auto is_empty = [](const LinkFigure& link) { return link.shapes.empty() && link.meshes.empty(); };
  const bool is_invisible = std::ranges::all_of(figure, is_empty);
  std::vector<bool> is_bare(figure.size());
  std::vector<bool> leads_to_a_body(figure.size());  // Frames of sensors do not.
  for (int i = static_cast<int>(figure.size()) - 1; i >= 0; --i) {
    const Link& link = robot.links[i];
    is_bare[i] = is_invisible || (link.lacks_mesh && is_empty(figure[i]));
    if (is_bare[i] || !is_empty(figure[i])) leads_to_a_body[i] = true;
    if (leads_to_a_body[i] && link.parent >= 0) leads_to_a_body[link.parent] = true;
  }
  const std::vector<Pose> foot_from_link = robot.foot_from_links(robot.rest_joints());
  double size = 0.1;  // m
  for (const Pose& pose : foot_from_link) size = std::max(size, pose.translation.norm());
  for (size_t i = 0; i < figure.size(); ++i) {
    const Link& link = robot.links[i];
    // Short bones, such as a finger's, are thin.
    const auto thickness = [&](const Vector3& end) {
      return std::clamp(end.norm() / 4, size / 150, size / 30);
    };
    if (link.parent >= 0 && leads_to_a_body[i] && (is_bare[i] || is_bare[link.parent])) {
      const Vector3 end = (foot_from_link[link.parent].inverse() * foot_from_link[i]).translation;
      add_stick(end, thickness(end), figure[link.parent].shapes);
    }
    if (is_bare[i]) add_stick(link.centre_of_mass, thickness(link.centre_of_mass), figure[i].shapes);
  }
  for (const Roller& roller : robot.rollers) {
    if (!is_bare[roller.link] || roller.kind == Roller::Kind::kCaster) continue;
    const Pose link_from_disc{
        Eigen::Quaterniond::FromTwoVectors(Vector3::UnitZ(), robot.links[roller.link].joint.axis)};
    figure[roller.link].shapes.push_back(
        {Shape::Kind::kCylinder, roller.radius * Vector3(2, 2, 0.3), link_from_disc, kStickColor});
  }
}

}  // namespace

std::vector<LinkFigure> robot_figure(const RobotModel& robot) {
  // A box's worth, so that no small part vanishes.
  constexpr double kFewestTriangles = 24;
  double diagonals = 1e-9;
  for (const Link& link : robot.links) {
    for (const auto& mesh : link.visual_meshes) diagonals += diagonal_of(*mesh);
  }
  std::vector<LinkFigure> figure;
  for (const Link& link : robot.links) {
    LinkFigure& drawn = figure.emplace_back();
    drawn.shapes = link.visuals.empty() && link.visual_meshes.empty() ? link.collisions : link.visuals;
    for (const auto& mesh : link.visual_meshes) {
      const double share = std::max(kFewestTriangles, kTriangles * diagonal_of(*mesh) / diagonals);
      drawn.meshes.push_back(simplified(*mesh, static_cast<size_t>(share)));
    }
  }
  add_sticks(robot, figure);
  return figure;
}

Eigen::AlignedBox3d extent_of(const RobotModel& robot, const std::vector<LinkFigure>& figure) {
  const std::vector<Pose> foot_from_link = robot.foot_from_links(robot.rest_joints());
  Eigen::AlignedBox3d box(Vector3::Zero(), Vector3::Zero());
  for (size_t i = 0; i < figure.size(); ++i) {
    for (const Shape& shape : figure[i].shapes) {
      const Pose foot_from_shape = foot_from_link[i] * shape.link_from_shape;
      Vector3 half;
      for (int axis = 0; axis < 3; ++axis)
        half[axis] = half_extent(shape, foot_from_shape.rotation.conjugate() * Vector3::Unit(axis));
      box.extend(foot_from_shape.translation - half).extend(foot_from_shape.translation + half);
    }
    for (const Mesh& mesh : figure[i].meshes) {
      for (const auto& corners : mesh.triangles)
        box.extend(foot_from_link[i] * Vector3(mesh.vertices[corners[0]].cast<double>()));
    }
  }
  return box;
}

}  // namespace plumbline
