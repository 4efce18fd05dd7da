#pragma once

#include <functional>

#include "calibration/pairing/evidence.hpp"
#include "geometry/rotation.hpp"

// The residuals of AX = XB and of floor readings, with their Jacobians. Every estimator shares them.

namespace plumbline {

/// Places in a parameter step.
enum Parameter {
  kTranslation = 0,
  kRotation = 3,
  kOffset = 6,
  kScale = 7,
  kTurnScale = 8,
  kParameterCount = 9
};

using Parameters = Eigen::Matrix<double, kParameterCount, 1>;
using ParameterMatrix = Eigen::Matrix<double, kParameterCount, kParameterCount>;
/// Each row is a residual's Jacobian followed by its value.
using Rows = Eigen::Matrix<double, Eigen::Dynamic, kParameterCount + 1, Eigen::RowMajor>;
inline constexpr int kValue = kParameterCount;

struct MountEstimate {
  Pose head_from_device;
  double offset_shift = 0;  ///< Seconds to add to the offset at which the motions were matched.
  double scale = 1;         ///< The device's units of length for each of the robot's.
  double turn_scale = 1;    ///< Radians that the robot turns for each that it reports.
  /// Whether the robot measures true metres and the device does not, rather than the other way round.
  bool scale_is_the_devices = false;

  [[nodiscard]] MountEstimate moved(const Parameters& step) const;
};

/// Translation then rotation, in the axes of the motion's first device pose.
Vector6 motion_residual(const PairedMove& motion, const MountEstimate& estimate);
/// How that residual changes if A's rotation gains a small `turn` and its translation a small `travel`.
Vector6 residual_change(const PairedMove& motion, const MountEstimate& estimate, const Vector3& turn,
                        const Vector3& travel);
Vector3 floor_residual(const FloorSight& sight, const MountEstimate& estimate);

/// Six rows for each motion, three for each floor sight, then `extra` rows of zeros.
void linearize(std::span<const PairedMove> motions, std::span<const FloorSight> floor,
               const MountEstimate& estimate, Rows& rows, int extra = 0);

/// Per-axis sigmas of the motions' residuals.
struct MotionNoise {
  double translation = 0;  ///< m
  double rotation = 0;     ///< rad
};

/// Noise estimates never fall below these, so that exact data keep finite weights.
inline constexpr MotionNoise kLeastNoise{1e-7, 1e-7};
/// The median length of a three-dimensional standard normal vector.
inline constexpr double kMedianLength = 1.5382;

/// From the median residual, so that outliers do not count.
MotionNoise motion_noise(std::span<const PairedMove> motions, const MountEstimate& estimate);

/// Minimises the sum of squares of the rows' values with Ceres. Steps are multiplied by the projection
/// `free`.
MountEstimate minimize(const MountEstimate& start, const ParameterMatrix& free,
                       const std::function<void(const MountEstimate&, Rows&)>& evaluate, int iterations = 20);

/// The rows' transpose times the rows.
Eigen::Matrix<double, kParameterCount + 1, kParameterCount + 1> gram_matrix(const Rows& rows);

/// The inverse of an information matrix within the span of the projection `free`.
ParameterMatrix invert_free(const ParameterMatrix& information, const ParameterMatrix& free);

}  // namespace plumbline
