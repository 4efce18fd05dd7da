#include "rest_pairs.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <random>

#include "geometry/algebra.hpp"
#include "geometry/statistics.hpp"
#include "rest_tuning.hpp"
#include "robust_start.hpp"

namespace plumbline {
namespace {

/// At most `most` motions, evenly spread, that each span so many rows.
std::vector<PairedMove> motions_spanning(std::span<const Match> matches, int span, size_t most) {
  const size_t starts = matches.size() - span;
  const size_t count = std::min(most, starts);
  std::vector<PairedMove> motions;
  motions.reserve(count);
  for (size_t i = 0; i < count; ++i) {
    const int first = static_cast<int>(i * starts / count);
    motions.push_back(make_motion(matches, first, first + span));
  }
  return motions;
}

/// The geometric mean of the turns' and the travel's.
double signal_to_noise(std::vector<PairedMove> motions) {
  const MountEstimate estimate = robust_start(motions).estimate;
  std::vector<double> shifts;
  std::vector<double> twists;
  double turn = 0;
  double travel = 0;
  for (const PairedMove& motion : motions) {
    const Vector6 residual = motion_residual(motion, estimate);
    shifts.push_back(residual.head<3>().norm());
    twists.push_back(residual.tail<3>().norm());
    turn += motion.weight * motion.turn.norm();
    travel += motion.weight * motion.device.translation.norm();
  }
  const auto ratio = [&](double signal, const std::vector<double>& errors) {
    return 1 + signal / motions.size() / (quantile(errors, kRestSpan.noise_quantile) + kWildPose.least_error);
  };
  return std::sqrt(ratio(turn, twists) * ratio(travel, shifts));
}

/// Whether the robot turns about one axis and travels only across it, as wheels do.
bool stays_in_a_plane(std::span<const PairedMove> motions) {
  Matrix3 turns = Matrix3::Zero();
  Matrix3 travels = Matrix3::Zero();
  for (const PairedMove& motion : motions) {
    turns += motion.turn * motion.turn.transpose();
    travels += motion.head.translation * motion.head.translation.transpose();
  }
  const Spectrum axes = symmetric_spectrum(turns);
  const Vector3 axis = axes.vectors.col(2);
  return axes.values[1] <= kRestSpan.planar_share * axes.values[2] &&
         axis.dot(travels * axis) <= kRestSpan.planar_share * travels.trace();
}

/// A radian counts as a metre.
double distance(const Match& first, const Match& second) {
  return (first.world_from_head.translation - second.world_from_head.translation).norm() +
         first.world_from_head.rotation.angularDistance(second.world_from_head.rotation);
}

}  // namespace

std::vector<int> scrambled_rows(std::span<const Match> matches) {
  std::vector<int> rows(matches.size());
  std::iota(rows.begin(), rows.end(), 0);
  // The coordinates only break ties. The distance from the mean pose is the same in every frame.
  std::ranges::sort(rows, {}, [&](int row) {
    const auto& [rotation, head] = matches[row].world_from_head;
    const Vector3& device = matches[row].map_from_device.translation;
    return std::array{head.x(),     head.y(),   head.z(),   rotation.x(), rotation.y(),
                      rotation.z(), device.x(), device.y(), device.z()};
  });
  const auto matrix_of = [&](int row) {
    const Pose& pose = matches[row].world_from_head;
    return (Eigen::Matrix<double, 3, 4>() << pose.rotation.toRotationMatrix(), pose.translation).finished();
  };
  Eigen::Matrix<double, 3, 4> centre = Eigen::Matrix<double, 3, 4>::Zero();
  for (const int row : rows) centre += matrix_of(row) / rows.size();
  std::vector<double> remoteness(rows.size());
  for (const int row : rows)
    remoteness[row] = std::round((matrix_of(row) - centre).norm() / kWildPose.least_error);
  std::ranges::stable_sort(rows, {}, [&](int row) { return remoteness[row]; });
  // std::shuffle differs between standard libraries.
  std::minstd_rand engine(rows.size());
  for (size_t i = rows.size(); i > 1; --i) std::swap(rows[i - 1], rows[engine() % i]);
  return rows;
}

std::vector<PairedMove> motions_along(std::span<const Match> matches, std::span<const int> rows) {
  std::vector<PairedMove> motions;
  motions.reserve(rows.size());
  for (size_t i = 1; i < rows.size(); ++i) motions.push_back(make_motion(matches, rows[i - 1], rows[i]));
  return motions;
}

void choose_spans(Evidence& evidence, bool map_jumped) {
  const std::span<const Match> matches = evidence.matches;
  evidence.motions = motions_along(matches, scrambled_rows(matches));
  const bool few = matches.size() < kRestSpan.least_poses;
  // Planar motion is taken for that of wheels if the poses are too few to tell, or there is a floor.
  const bool drifts = map_jumped || ((few || !evidence.floor.empty()) && stays_in_a_plane(evidence.motions));
  int best_span = drifts ? 1 : 0;
  if (!few) {
    double best = drifts ? 0 : signal_to_noise(thinned(evidence.motions, kRestSpan.motions));
    if (best > kRestSpan.weak_signal) best *= kRestSpan.clearly_better;
    for (int span = 1; kRestSpan.span_growth * span < std::ssize(matches); span *= kRestSpan.span_growth) {
      if (const double ratio = signal_to_noise(motions_spanning(matches, span, kRestSpan.motions));
          ratio > best) {
        best = ratio;
        best_span = span;
      }
    }
  }
  evidence.scrambled = best_span == 0;
  if (!evidence.scrambled) evidence.motions = motions_spanning(matches, best_span, matches.size());
}

bool returns_agree(std::span<const Match> matches, const MountEstimate& estimate) {
  const std::vector<PairedMove> steps = motions_spanning(matches, 1, kRestSpan.motions);
  std::vector<PairedMove> returns;
  std::vector<double> step_lengths;
  std::vector<double> return_lengths;
  std::vector<double> any_lengths;
  for (const PairedMove& step : steps) {
    const Match& from = matches[step.first];
    int nearest = -1;
    double least = INFINITY;
    double sum = 0;
    for (int row = 0; row < std::ssize(matches); ++row) {
      const double length = distance(from, matches[row]);
      sum += length;
      if (std::abs(row - step.first) < kRestSpan.return_rows || length >= least) continue;
      least = length;
      nearest = row;
    }
    if (nearest < 0) return false;
    returns.push_back(make_motion(matches, step.first, nearest));
    step_lengths.push_back(distance(from, matches[step.second]));
    return_lengths.push_back(least);
    any_lengths.push_back(sum / matches.size());
  }
  const double step = median(step_lengths);
  const double gap = median(return_lengths);
  if (step > kRestSpan.sweep_step * median(any_lengths) || gap > kRestSpan.return_steps * step) return false;
  const MotionNoise near = motion_noise(steps, estimate);
  const MotionNoise far = motion_noise(returns, estimate);
  return far.translation * far.rotation < square(kRestSpan.return_error) * near.translation * near.rotation;
}

}  // namespace plumbline
