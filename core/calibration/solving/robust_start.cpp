#include "robust_start.hpp"

#include <utility>

#include <numeric>

#include "closed_form.hpp"
#include "geometry/algebra.hpp"
#include "geometry/statistics.hpp"

namespace plumbline {
namespace {

/// 1 for small errors, a half at `width`, and falling fast beyond.
double trust(double error, double width) { return 1 / (1 + square(square(error / width))); }

/// Weights from what holds for any mount: both turn by the same angle, and no step dwarfs the rest.
void weigh_blindly(std::span<Motion> motions) {
  std::vector<double> mismatches;
  std::vector<double> head_steps;
  std::vector<double> device_steps;
  for (const Motion& motion : motions) {
    mismatches.push_back(std::abs(motion.turn.norm() - rotation_angle(motion.device.rotation)));
    head_steps.push_back(motion.head.translation.norm());
    device_steps.push_back(motion.device.translation.norm());
  }
  const double mismatch_width = 10 * median(mismatches) + 0.02;
  const double head_width = 5 * quantile(head_steps, 0.75) + 0.5;
  const double device_width = 5 * quantile(device_steps, 0.75) + 0.5;
  for (size_t i = 0; i < motions.size(); ++i) {
    motions[i].weight = trust(mismatches[i], mismatch_width) * trust(head_steps[i], head_width) *
                        trust(device_steps[i], device_width);
  }
}

Start reweighted(std::span<Motion> motions, bool free_scale) {
  Start start;
  weigh_blindly(motions);
  for (int round = 0; round < 8; ++round) {
    start.estimate = closed_form(motions, free_scale);
    start.noise = motion_noise(motions, start.estimate);
    if (motions.size() < 6) break;
    double change = 0;
    for (Motion& motion : motions) {
      const Vector6 residual = motion_residual(motion, start.estimate);
      const double sigmas = std::max(residual.head<3>().norm() / start.noise.translation,
                                     residual.tail<3>().norm() / start.noise.rotation);
      const double weight = trust(sigmas, round < 2 ? 5 : 7);
      change = std::max(change, std::abs(weight - std::exchange(motion.weight, weight)));
    }
    if (change < 0.3) break;
  }
  return start;
}

/// The sum of squares of the robot's travel that no choice of the mount's translation could stand in for.
double independent_travel(std::span<const Motion> motions) {
  Matrix3 turning = 1e-12 * Matrix3::Identity();
  Vector3 coupling = Vector3::Zero();
  double travel = 0;
  for (const Motion& motion : motions) {
    const Matrix3 sweep = motion.head.rotation.toRotationMatrix() - Matrix3::Identity();
    turning.noalias() += motion.weight * sweep.transpose() * sweep;
    coupling.noalias() += motion.weight * sweep.transpose() * motion.head.translation;
    travel += motion.weight * motion.head.translation.squaredNorm();
  }
  turning.diagonal().array() += 1e-10 * turning.trace();
  return std::max(0.0, travel - coupling.dot(turning.inverse() * coupling));
}

/// Sums of squares of the closed form's residuals over consecutive poses: translation, then rotation.
Vector2 squared_residuals(std::span<const Match> matches) {
  const std::vector<Motion> motions = consecutive_motions(matches);
  const MountEstimate estimate = closed_form(motions, true);
  Vector2 sums(1e-10, 1e-10);
  for (const Motion& motion : motions) {
    const Vector6 residual = motion_residual(motion, estimate);
    sums += Vector2(residual.head<3>().squaredNorm(), residual.tail<3>().squaredNorm());
  }
  return sums;
}

}  // namespace

Start robust_start(std::span<Motion> motions) {
  Start start = reweighted(motions, true);
  const double travel = independent_travel(motions);
  const double mean_square = travel / motions.size();
  if (motions.size() > 2 && start.estimate.scale > 0 && mean_square > 1e-5 &&
      square(start.estimate.scale) * mean_square > 25 * square(start.noise.translation)) {
    start.scale_sigma = start.noise.translation / std::sqrt(travel);
    return start;
  }
  start = reweighted(motions, false);
  start.scale_sigma = INFINITY;
  return start;
}

std::vector<int> drop_wild_poses(Evidence& evidence) {
  std::vector<Match>& matches = evidence.matches;
  std::vector<int> rows(matches.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::vector<int> dropped;
  while (matches.size() >= 6 && matches.size() <= 24 && 4 * dropped.size() < matches.size()) {
    const Vector2 with_all = squared_residuals(matches);
    // Chance alone shrinks a sum of squares by this factor about once in a million times.
    double best_gain = std::max(std::pow(1e7, 2 / (3.0 * matches.size() - 10)), 4.0);
    std::optional<size_t> wild;
    for (size_t i = 0; i < matches.size(); ++i) {
      std::vector<Match> others = matches;
      others.erase(others.begin() + i);
      if (const double gain = with_all.cwiseQuotient(squared_residuals(others)).maxCoeff();
          gain > best_gain) {
        best_gain = gain;
        wild = i;
      }
    }
    if (!wild) break;
    dropped.push_back(rows[*wild]);
    rows.erase(rows.begin() + *wild);
    matches.erase(matches.begin() + *wild);
    evidence.motions = consecutive_motions(matches);
  }
  return dropped;
}

std::vector<Motion> thinned(std::span<const Motion> motions, size_t most) {
  std::vector<Motion> kept;
  const size_t count = std::min(most, motions.size());
  kept.reserve(count);
  for (size_t i = 0; i < count; ++i) kept.push_back(motions[i * motions.size() / count]);
  return kept;
}

}  // namespace plumbline
