#include "floor_path.hpp"

#include <cmath>

#include "geometry/rotation.hpp"
#include "geometry/statistics.hpp"

namespace plumbline {
namespace {

/// rad. A path that turns less than this shows neither its vertical nor its axle.
constexpr double kLeastTurn = 0.1;
/// Poses between the ends of a step, so that it is long beside what noise is left.
constexpr size_t kStride = 10;

/// In the world, on the side of the axis nearest to it.
Vector3 vertical_of(const std::vector<Pose>& poses) {
  Matrix3 scatter = Matrix3::Zero();
  for (const Pose& pose : poses) {
    const Vector3 turn = rotation_log(pose.rotation * poses.front().rotation.conjugate());
    scatter += turn * turn.transpose() / static_cast<double>(poses.size());
  }
  if (scatter.trace() < square(kLeastTurn)) return Vector3::UnitZ();
  int nearest = 0;
  scatter.diagonal().maxCoeff(&nearest);
  // The other eigenvalues of a planar path are tiny, so two steps of the power method are enough.
  return (scatter * scatter.col(nearest)).normalized();
}

/// The frame, in the plane, whose sideways travel has the least sum of squares.
PlanarPose axle_of(const std::vector<PlanarPose>& path) {
  Eigen::Matrix2d travel = Eigen::Matrix2d::Zero();
  Vector2 with_turn = Vector2::Zero();
  Vector2 total = Vector2::Zero();
  double turns = 0;
  double turned = 0;
  for (size_t i = kStride; i < path.size(); i += kStride) {
    const MotionCommand step = drive_between(path[i - kStride], path[i], Vector2::Zero(), 1);
    const Vector2 move(step.base.forward, step.sideways);
    travel += move * move.transpose();
    with_turn += step.base.turn * move;
    total += move;
    turns += square(step.base.turn);
    turned += std::abs(step.base.turn);
  }
  const Vector2 per_turn = turned > kLeastTurn ? Vector2(with_turn / turns) : Vector2::Zero();
  travel -= per_turn * with_turn.transpose();
  const double heading = std::atan2(2 * travel(0, 1), travel(0, 0) - travel(1, 1)) / 2;
  Vector2 forward(std::cos(heading), std::sin(heading));
  if (forward.dot(total) < 0) forward = -forward;
  const Vector2 axle = -per_turn.dot(Vector2(-forward.y(), forward.x())) * forward;
  return {axle.x(), axle.y(), std::atan2(forward.y(), forward.x())};
}

}  // namespace

FloorPath floor_path_of(const std::vector<Pose>& world_from_head) {
  const Vector3 up = vertical_of(world_from_head);
  Vector3 up_in_head = Vector3::Zero();
  for (const Pose& pose : world_from_head) up_in_head += pose.rotation.conjugate() * up;
  const Pose level_from_world{smallest_rotation(up, Vector3::UnitZ())};
  const Pose upright_from_head{smallest_rotation(up_in_head, Vector3::UnitZ())};
  FloorPath path;
  std::vector<double> heights;
  std::vector<double> tilts;
  for (const Pose& pose : world_from_head) {
    path.world_from_foot.push_back(to_planar(level_from_world * pose * upright_from_head.inverse()));
    heights.push_back(up.dot(pose.translation));
    tilts.push_back(angle_between(up, pose.rotation * up_in_head));
  }
  const PlanarPose upright_from_foot = axle_of(path.world_from_foot);
  for (PlanarPose& pose : path.world_from_foot) pose = pose * upright_from_foot;
  path.foot_from_head = to_pose(upright_from_foot.inverse()) * upright_from_head;
  path.foot_from_head.translation.z() = mean(heights);
  path.height_misfit = standard_deviation(heights);
  path.tilt_misfit = root_mean_square(tilts);
  return path;
}

MotionCommand drive_between(const PlanarPose& before, const PlanarPose& after, const Vector2& pivot,
                            double seconds) {
  const PlanarPose foot_from_pivot{pivot.x(), pivot.y(), 0};
  const PlanarPose step = (before * foot_from_pivot).inverse() * after * foot_from_pivot;
  const double half = wrap_angle(step.yaw) / 2;
  // An arc's chord points halfway through its turn, and is shorter than it.
  const Vector2 arc = (half == 0 ? 1 : half / std::sin(half)) * (PlanarPose{0, 0, -half} * step.position());
  return {.base = {arc.x() / seconds, 2 * half / seconds}, .sideways = arc.y() / seconds};
}

}  // namespace plumbline
