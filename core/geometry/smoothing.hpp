#pragma once

#include <Eigen/Core>
#include <vector>

#include "plumbline/measurements.hpp"

namespace plumbline {

/// A value for each channel of a signal, held without an allocation.
using Channels = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, 12, 1>;

struct Sample {
  double time = 0;  ///< s
  Channels values;
};

/// A noisy signal as a smooth function of time: a cubic spline with a penalty on its jerk. That is a low-pass
/// filter without delay, whose cutoff is chosen by generalised cross-validation, so it takes out little from
/// a precise signal and more from a noisy one.
class SmoothSignal {
 public:
  /// The samples may come in any order, and their channels must share a unit. Repeated stamps, stalls and
  /// lone spikes are passed over, and gaps are bridged. Throws InputError if they are too few, or span too
  /// long.
  explicit SmoothSignal(std::vector<Sample> samples);

  /// Outside the samples' span, the value at its nearer end.
  [[nodiscard]] Channels at(double time) const;
  [[nodiscard]] double start() const { return start_; }
  [[nodiscard]] double end() const { return end_; }
  /// Hz at which half of the amplitude passes. At half of this, 98 % does.
  [[nodiscard]] double cutoff() const { return cutoff_; }
  /// s; 0 if the samples have no gap.
  [[nodiscard]] double longest_gap() const { return longest_gap_; }

 private:
  double start_ = 0;
  double end_ = 0;
  double spacing_ = 0;  ///< s between knots.
  double cutoff_ = 0;
  double longest_gap_ = 0;
  Channels origin_;
  Eigen::MatrixXd coefficients_;  ///< A column for each knot, less the origin.
};

/// A recorded trajectory without its noise. Position and rotation each have their own cutoff.
class SmoothTrajectory {
 public:
  explicit SmoothTrajectory(const Trajectory& poses);

  [[nodiscard]] Pose at(double time) const;
  [[nodiscard]] const SmoothSignal& position() const { return position_; }
  /// The quaternion's coefficients.
  [[nodiscard]] const SmoothSignal& rotation() const { return rotation_; }

 private:
  SmoothSignal position_;
  SmoothSignal rotation_;
};

}  // namespace plumbline
