#pragma once

#include "mount_model.hpp"

namespace plumbline {

/// A first estimate that outliers have not moved.
struct Start {
  MountEstimate estimate;
  MotionNoise noise;
  /// Infinite if the robot travels too little to tell its unit of length from the device's; the scale is
  /// then 1.
  double scale_sigma = 0;

  [[nodiscard]] bool sees_scale() const { return std::isfinite(scale_sigma); }
  [[nodiscard]] MotionNoise noise_in_robot_units() const {
    return {noise.translation / estimate.scale, noise.rotation};
  }
};

/// Repeats the closed form with outliers weighted down, and leaves those weights in the motions.
Start robust_start(std::span<PairedMove> motions);

/// At most `most` of the motions, evenly spread.
std::vector<PairedMove> thinned(std::span<const PairedMove> motions, size_t most);

}  // namespace plumbline
