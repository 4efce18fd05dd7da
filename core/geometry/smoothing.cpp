#include "smoothing.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "plumbline/error.hpp"
#include "rotation.hpp"
#include "smoothing_samples.hpp"

namespace plumbline {
namespace {

/// Hz. Heads and arms move below half of this, and a tracker's correlated noise would pass for motion above.
constexpr double kHighestCutoff = 10;
/// The highest cutoff over the samples' rate, which stays below the half that they can show.
constexpr double kCutoffPerRate = 0.4;
/// Cutoffs tried, half an octave apart. A lower one than the last would take the equations' precision.
constexpr int kCutoffs = 11;
constexpr double kKnotsPerCycle = 5;  ///< Of the highest cutoff.
/// Of a point on the straight line across a gap: enough to stop an overshoot, too little to leave a kink.
constexpr double kBridgeWeight = 1e-3;

/// The four knots that bear on an instant.
struct Basis {
  Eigen::Index first;
  Eigen::Vector4d weights;
};

/// `place` is in knots.
Basis basis_at(double place) {
  const double u = place - std::floor(place);
  const double v = 1 - u;
  return {static_cast<Eigen::Index>(place),
          Eigen::Vector4d(v * v * v, 4 - 3 * u * u * (1 + v), 4 - 3 * v * v * (1 + u), u * u * u) / 6};
}

/// A symmetric matrix: column k has the entries (k, k) to (k + 3, k).
using Band = Eigen::Matrix<double, 4, Eigen::Dynamic>;

void add_square(Band& band, const Basis& row, double weight) {
  for (int i = 0; i < 4; ++i)
    band.col(row.first + i).head(4 - i) += weight * row.weights[i] * row.weights.tail(4 - i);
}

/// The spline's coefficients, by an LDL' factorisation of the normal equations with the penalty added.
Eigen::MatrixXd solve_spline(Band band, Eigen::MatrixXd sums, double penalty) {
  const Eigen::Index knots = band.cols();
  for (Eigen::Index k = 0; k + 3 < knots; ++k) add_square(band, {k, {-1, 3, -3, 1}}, penalty);
  for (Eigen::Index k = 0; k < knots; ++k) {
    for (int i = 1; i < 4 && k + i < knots; ++i) {
      const double factor = band(i, k) / band(0, k);
      for (int j = i; j < 4; ++j) band(j - i, k + i) -= factor * band(j, k);
      sums.col(k + i) -= factor * sums.col(k);
    }
  }
  for (Eigen::Index k = knots - 1; k >= 0; --k) {
    for (int i = 1; i < 4 && k + i < knots; ++i) sums.col(k) -= band(i, k) * sums.col(k + i);
    sums.col(k) /= band(0, k);
  }
  return sums;
}

std::vector<Sample> positions_of(const Trajectory& poses) {
  std::vector<Sample> samples;
  samples.reserve(poses.size());
  for (const auto& [time, pose] : poses) samples.push_back({time, pose.translation});
  return samples;
}

/// Of a quaternion's two signs, each has the one nearer to those before it.
std::vector<Sample> rotations_of(Trajectory poses) {
  // Against a running mean, so that one wild pose cannot flip all that follow it.
  constexpr double kMemory = 0.6;
  std::ranges::stable_sort(poses, {}, &StampedPose::time);
  std::vector<Sample> samples;
  samples.reserve(poses.size());
  Eigen::Vector4d recent = Eigen::Vector4d::Zero();
  for (const auto& [time, pose] : poses) {
    const Eigen::Vector4d values =
        std::copysign(1.0, recent.dot(pose.rotation.coeffs())) * pose.rotation.coeffs();
    recent = kMemory * recent + values;
    samples.push_back({time, values});
  }
  return samples;
}

}  // namespace

SmoothSignal::SmoothSignal(std::vector<Sample> samples) {
  const CleanSamples clean = clean_samples(std::move(samples));
  const std::vector<Sample>& kept = clean.samples;
  start_ = kept.front().time;
  end_ = kept.back().time;
  origin_ = kept.front().values;
  const double highest = std::min(kHighestCutoff, kCutoffPerRate / clean.period);
  spacing_ = 1 / (kKnotsPerCycle * highest);

  const Eigen::Index knots = basis_at((end_ - start_) / spacing_).first + 4;
  Band band = Band::Zero(4, knots);
  Eigen::MatrixXd sums = Eigen::MatrixXd::Zero(origin_.size(), knots);
  const auto add = [&](double time, const Channels& values, double weight) {
    const Basis basis = basis_at((time - start_) / spacing_);
    add_square(band, basis, weight);
    for (int i = 0; i < 4; ++i) sums.col(basis.first + i) += weight * basis.weights[i] * (values - origin_);
  };
  // With these weights, the samples between two knots weigh 1 together.
  for (const Sample& sample : kept) add(sample.time, sample.values, clean.period / spacing_);
  for (size_t i = 1; i < kept.size(); ++i) {
    const double step = kept[i].time - kept[i - 1].time;
    if (step <= clean.longest_step) continue;
    longest_gap_ = std::max(longest_gap_, step);
    for (int k = 1; k * spacing_ < step; ++k) {
      add(kept[i - 1].time + k * spacing_,
          kept[i - 1].values + k * spacing_ / step * (kept[i].values - kept[i - 1].values), kBridgeWeight);
    }
  }

  // The filter passes 1 / (1 + (f / cutoff)^6), whose integral gives the freedom spent on each sample.
  const auto penalty = [&](double cutoff) { return std::pow(2 * kPi * cutoff * spacing_, -6); };
  double least_score = INFINITY;
  cutoff_ = highest;
  for (int i = 0; i < kCutoffs; ++i) {
    const double cutoff = highest / std::pow(std::numbers::sqrt2, i);
    coefficients_ = solve_spline(band, sums, penalty(cutoff));
    double misfit = 0;
    for (const Sample& sample : kept) misfit += (at(sample.time) - sample.values).squaredNorm();
    const double score = misfit / square(1 - 2 * kPi / 3 * cutoff * clean.period);
    if (score >= least_score) continue;
    least_score = score;
    cutoff_ = cutoff;
  }
  coefficients_ = solve_spline(band, sums, penalty(cutoff_));
  if (!coefficients_.allFinite())
    throw InputError("its values are too large to be smoothed. Check their unit.");
}

Channels SmoothSignal::at(double time) const {
  const Basis basis = basis_at((std::clamp(time, start_, end_) - start_) / spacing_);
  Channels values = origin_;
  for (int i = 0; i < 4; ++i) values += basis.weights[i] * coefficients_.col(basis.first + i);
  return values;
}

SmoothTrajectory::SmoothTrajectory(const Trajectory& poses)
    : position_(positions_of(poses)), rotation_(rotations_of(poses)) {}

Pose SmoothTrajectory::at(double time) const {
  return {Quaternion(Eigen::Vector4d(rotation_.at(time))).normalized(), position_.at(time)};
}

}  // namespace plumbline
