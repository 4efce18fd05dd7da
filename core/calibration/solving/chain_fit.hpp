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

/// Maximum likelihood for poses at rest. Noise levels that are not given come from the residuals.
Fit fit_chain(const Evidence& evidence, const MountEstimate& estimate, const ParameterMatrix& free,
              const std::optional<DeviceNoise>& known);

}  // namespace plumbline
