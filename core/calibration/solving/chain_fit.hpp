#pragma once

#include "pair_fit.hpp"

namespace plumbline {

/// The errors of poses taken at rest, as sigmas per axis.
struct ChainNoise {
  double position = 0;  ///< Independent from pose to pose.
  double orientation = 0;
  double walk =
      0;  ///< What each move adds for good, as odometry or a drifting map does, relative to the two above.
  /// The share of the orientation's variance that is the robot's, and so swings the device about the head.
  double robot_share = 0;
  double walk_balance = 1;  ///< Multiplies the position's walk and divides the orientation's.
};

/// Whitens the motions between consecutive poses. Neighbours share a pose, so their covariance is block
/// tridiagonal, and its Cholesky factor costs time linear in their number. A motion whose weight is under a
/// half is left out.
class ChainWhitener {
 public:
  ChainWhitener(std::span<const PairedMove> motions, const ChainNoise& noise, const Pose& head_from_device);

  /// Each motion's six rows come out with the rotation's first.
  void apply(Rows& rows) const;
  [[nodiscard]] double log_determinant() const { return log_determinant_; }

 private:
  std::vector<Matrix6> own_;       ///< Multiplies a motion's rows.
  std::vector<Matrix6> previous_;  ///< Multiplies the whitened rows before them.
  double log_determinant_ = 0;
};

/// The noise that explains a chain's residuals best.
struct NoiseChoice {
  ChainNoise noise;
  Vector2 freedom = Vector2::Constant(1e9);  ///< The residuals' degrees of freedom: rotation, translation.
  double gain = 0;                           ///< The drop in deviance from independent errors on the device.
  double walk_gain = 0;                      ///< The part of it that is due to the walk.
};

/// A walk has a meaning only if the motions follow the order in which the poses were taken.
NoiseChoice choose_noise(std::span<const PairedMove> motions, const MountEstimate& estimate,
                         const ParameterMatrix& free, bool may_walk);

Fit fit_chain(const Evidence& evidence, const MountEstimate& estimate, const ParameterMatrix& free,
              const NoiseChoice& choice, std::optional<double> floor_sigma = {});

/// Maximum likelihood for poses at rest. Noise levels that are not given come from the residuals.
Fit fit_chain(const Evidence& evidence, const MountEstimate& estimate, const ParameterMatrix& free,
              const std::optional<DeviceNoise>& known);

}  // namespace plumbline
