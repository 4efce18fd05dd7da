#include "closed_form.hpp"

#include <Eigen/Cholesky>

#include "geometry/algebra.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

using Matrix4 = Eigen::Matrix4d;
using Vector4 = Eigen::Vector4d;

/// Solves the normal equations; what they leave open comes out as zero.
Vector4 solve_damped(Matrix4 normal, const Vector4& right) {
  normal.diagonal().array() += 1e-14 * normal.diagonal().array() + 1e-13;
  return normal.ldlt().solve(right);
}

/// The axis times the sine of the angle: it has no sign to choose, and small noisy turns count little.
Vector3 sine_axis(const Quaternion& rotation) { return 2 * rotation.w() * rotation.vec(); }

/// Turns a rotation about the one axis that the robot turns about, until the translations agree.
/// Eq. 5 is linear in the two translations across the axis and in the cosine and sine of that turn.
Quaternion turned_by_travel(std::span<const PairedMove> motions, const Quaternion& rotation,
                            const Vector3& axis) {
  const Vector3 across = perpendicular_to(axis);
  const Vector3 beside = axis.cross(across);
  Matrix4 normal = Matrix4::Zero();
  Vector4 right = Vector4::Zero();
  for (const PairedMove& motion : motions) {
    const Vector3 travel = motion.head.translation - axis * axis.dot(motion.head.translation);
    Eigen::Matrix<double, 3, 4> design;
    design << motion.head.rotation * across - across, motion.head.rotation * beside - beside, travel,
        axis.cross(travel);
    normal.noalias() += motion.weight * design.transpose() * design;
    right.noalias() += motion.weight * design.transpose() * (rotation * motion.device.translation);
  }
  const Vector4 solution = solve_damped(normal, right);
  return rotation_exp(-std::atan2(solution[3], solution[2]) * axis) * rotation;
}

/// The likelihood's measure of a fit when both noise levels are unknown: smaller is better.
double misfit(std::span<const PairedMove> motions, const MountEstimate& estimate) {
  double translation = square(kLeastNoise.translation);
  double rotation = square(kLeastNoise.rotation);
  for (const PairedMove& motion : motions) {
    const Vector6 residual = motion_residual(motion, estimate);
    translation += motion.weight * residual.head<3>().squaredNorm();
    rotation += motion.weight * residual.tail<3>().squaredNorm();
  }
  return translation * rotation;
}

/// For motions that are nearly all half turns, whose axes have no sign: tries every sign of two of them.
std::vector<Quaternion> half_turn_candidates(std::span<const PairedMove> motions) {
  const PairedMove& first =
      *std::ranges::max_element(motions, {}, [](const PairedMove& motion) { return motion.turn.norm(); });
  const PairedMove& second = *std::ranges::max_element(
      motions, {}, [&](const PairedMove& motion) { return motion.turn.cross(first.turn).norm(); });
  std::vector<Quaternion> candidates;
  for (const double first_sign : {-1.0, 1.0}) {
    for (const double second_sign : {-1.0, 1.0}) {
      candidates.push_back(
          best_rotation(first_sign * first.head.rotation.vec() * first.device.rotation.vec().transpose() +
                        second_sign * second.head.rotation.vec() * second.device.rotation.vec().transpose()));
    }
  }
  return candidates;
}

}  // namespace

MountEstimate with_translation(std::span<const PairedMove> motions, const Quaternion& rotation,
                               bool free_scale) {
  Matrix4 normal = Matrix4::Zero();
  Vector4 right = Vector4::Zero();
  for (const PairedMove& motion : motions) {
    Eigen::Matrix<double, 3, 4> design;
    design << motion.head.rotation.toRotationMatrix() - Matrix3::Identity(),
        (free_scale ? 1 : 0) * motion.head.translation;
    normal.noalias() += motion.weight * design.transpose() * design;
    right.noalias() +=
        motion.weight * design.transpose() * (rotation * motion.device.translation - motion.head.translation);
  }
  const Vector4 solution = solve_damped(normal, right);
  return {.head_from_device = {rotation, solution.head<3>()}, .scale = 1 + solution[3]};
}

MountEstimate closed_form(std::span<const PairedMove> motions, bool free_scale) {
  Matrix3 turns = Matrix3::Zero();
  Matrix3 travels = Matrix3::Zero();
  Matrix3 spread = Matrix3::Zero();
  double turning = 0;
  for (const PairedMove& motion : motions) {
    const Vector3 axis = sine_axis(motion.head.rotation);
    turns.noalias() += motion.weight * axis * sine_axis(motion.device.rotation).transpose();  // Eq. 4
    travels.noalias() +=
        motion.weight * motion.head.translation * motion.device.translation.transpose();  // Eq. 7
    spread.noalias() += motion.weight * axis * axis.transpose();
    turning += motion.weight * motion.turn.squaredNorm();
  }
  const Quaternion by_turns = best_rotation(turns);
  MountEstimate best = with_translation(motions, by_turns, free_scale);
  const Spectrum axes = symmetric_spectrum(spread);
  if (axes.values[1] > kClosedForm.second_axis_share * turning &&
      axes.values[1] > kClosedForm.second_axis_turn * motions.size())
    return best;

  // The turns alone do not clearly fix the rotation, so let the travel choose.
  std::vector<Quaternion> candidates{turned_by_travel(motions, by_turns, axes.vectors.col(2)),
                                     best_rotation(travels)};
  if (std::ranges::any_of(
          motions, [](const PairedMove& motion) { return motion.turn.norm() > kClosedForm.half_turn; })) {
    for (const Quaternion& rotation : half_turn_candidates(motions)) candidates.push_back(rotation);
  }
  // With planar motion, a negative scale would pass for a half turn about the axis.
  const auto score = [&](const MountEstimate& estimate) {
    return misfit(motions, estimate) * (estimate.scale < 0 ? kClosedForm.negative_scale_penalty : 1);
  };
  double least = score(best);
  for (const Quaternion& rotation : candidates) {
    const MountEstimate candidate = with_translation(motions, rotation, free_scale);
    if (const double value = score(candidate); value < least) {
      least = value;
      best = candidate;
    }
  }
  return best;
}

}  // namespace plumbline
