#pragma once

#include "misfits.hpp"

namespace plumbline {

/// The sources of misfit. A misfit's variance is linear in the squares of their levels.
enum NoiseTerm {
  kPositionWhite,
  kPositionWander,
  kPositionDrift,
  kOrientationWhite,
  kOrientationWander,
  kOrientationDrift,
  kStampJitter,
  kOdometrySpread,
  kNoiseTerms
};

using TermVector = Eigen::Matrix<double, kNoiseTerms, 1>;

/// Misfits of one span, one part of the motion and one class of speed. Variances are per axis.
struct VariogramCell {
  double span = 0;      ///< s
  double variance = 0;  ///< Measured, robustly.
  double weight = 0;    ///< One over the square of its relative error.
  /// The variance that a level of 1 would cause. For the wander it is that of each end alone.
  TermVector gains = TermVector::Zero();
  /// Whether the orientation's errors act as a lever, by their mean over both ends, or by their difference.
  bool levered = false;
};

/// Translations are split along and across the travel, since an error of orientation acts only across it.
/// Rotations are split into heading and tilt, since odometry errs only in heading.
std::vector<VariogramCell> variogram_of(const Comparison& comparison);

/// A cell's gains for a wander of this time.
TermVector gains_of(const VariogramCell& cell, double wander_time);

/// The median squared misfit near the main span over that of these variances, in translation or in rotation.
double median_excess(const Comparison& comparison, const TermVector& variances, double wander_time,
                     bool translation);

}  // namespace plumbline
