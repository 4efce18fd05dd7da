#include "robust_start.hpp"

#include <utility>

#include "closed_form.hpp"
#include "geometry/algebra.hpp"
#include "geometry/statistics.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

/// 1 for small errors, a half at `width`, and falling fast beyond.
double trust(double error, double width) { return 1 / (1 + square(square(error / width))); }

/// Weights from what holds for any mount: both turn by the same angle, and no step dwarfs the rest.
void weigh_blindly(std::span<PairedMove> motions) {
  std::vector<double> mismatches;
  std::vector<double> head_steps;
  std::vector<double> device_steps;
  for (const PairedMove& motion : motions) {
    mismatches.push_back(std::abs(motion.turn.norm() - rotation_angle(motion.device.rotation)));
    head_steps.push_back(motion.head.translation.norm());
    device_steps.push_back(motion.device.translation.norm());
  }
  const double mismatch_width =
      kRobustStart.mismatch_medians * median(mismatches) + kRobustStart.least_mismatch;
  const double head_width =
      kRobustStart.step_ratio * quantile(head_steps, kRobustStart.step_quantile) + kRobustStart.least_step;
  const double device_width =
      kRobustStart.step_ratio * quantile(device_steps, kRobustStart.step_quantile) + kRobustStart.least_step;
  for (size_t i = 0; i < motions.size(); ++i) {
    motions[i].weight = trust(mismatches[i], mismatch_width) * trust(head_steps[i], head_width) *
                        trust(device_steps[i], device_width);
  }
}

Start reweighted(std::span<PairedMove> motions, bool free_scale) {
  Start start;
  weigh_blindly(motions);
  for (int round = 0; round < kRobustStart.rounds; ++round) {
    start.estimate = closed_form(motions, free_scale);
    start.noise = motion_noise(motions, start.estimate);
    if (motions.size() < kRobustStart.least_motions) break;
    double change = 0;
    for (PairedMove& motion : motions) {
      const Vector6 residual = motion_residual(motion, start.estimate);
      const double sigmas = std::max(residual.head<3>().norm() / start.noise.translation,
                                     residual.tail<3>().norm() / start.noise.rotation);
      const double weight = trust(
          sigmas, round < kRobustStart.early_rounds ? kRobustStart.early_width : kRobustStart.late_width);
      change = std::max(change, std::abs(weight - std::exchange(motion.weight, weight)));
    }
    if (change < kRobustStart.settled_change) break;
  }
  return start;
}

/// The sum of squares of the robot's travel that no choice of the mount's translation could stand in for.
double independent_travel(std::span<const PairedMove> motions) {
  Matrix3 turning = 1e-12 * Matrix3::Identity();
  Vector3 coupling = Vector3::Zero();
  double travel = 0;
  for (const PairedMove& motion : motions) {
    const Matrix3 sweep = motion.head.rotation.toRotationMatrix() - Matrix3::Identity();
    turning.noalias() += motion.weight * sweep.transpose() * sweep;
    coupling.noalias() += motion.weight * sweep.transpose() * motion.head.translation;
    travel += motion.weight * motion.head.translation.squaredNorm();
  }
  turning.diagonal().array() += 1e-10 * turning.trace();
  return std::max(0.0, travel - coupling.dot(turning.inverse() * coupling));
}

}  // namespace

Start robust_start(std::span<PairedMove> motions) {
  Start start = reweighted(motions, true);
  const double travel = independent_travel(motions);
  const double mean_square = travel / motions.size();
  if (motions.size() > 2 && start.estimate.scale > 0 && mean_square > kRobustStart.least_square_travel &&
      square(start.estimate.scale) * mean_square >
          kRobustStart.scale_signal * square(start.noise.translation)) {
    start.scale_sigma = start.noise.translation / std::sqrt(travel);
    return start;
  }
  start = reweighted(motions, false);
  start.scale_sigma = INFINITY;
  return start;
}

std::vector<PairedMove> thinned(std::span<const PairedMove> motions, size_t most) {
  std::vector<PairedMove> kept;
  const size_t count = std::min(most, motions.size());
  kept.reserve(count);
  for (size_t i = 0; i < count; ++i) kept.push_back(motions[i * motions.size() / count]);
  return kept;
}

}  // namespace plumbline
