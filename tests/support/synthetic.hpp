#pragma once

#include <functional>
#include <random>

#include "plumbline/calibration.hpp"

// Made-up recordings with a known answer, for tests and benchmarks.

namespace plumbline {

class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  double uniform(double low, double high) { return std::uniform_real_distribution<>(low, high)(engine_); }
  double normal(double sigma) { return sigma * std::normal_distribution<>()(engine_); }
  Vector3 normal3(double sigma);
  /// Any rotation, and a position within about `reach`.
  Pose pose(double reach);
  Pose disturbed(const Pose& pose, double position_sigma, double rotation_sigma);

 private:
  std::mt19937_64 engine_;
};

/// Scattered poses of an arm, at rest, with noise on the device.
CalibrationData poses_at_rest(Dice& dice, const Pose& head_from_device, int count, double position_sigma,
                              double rotation_sigma);

using PosePath = std::function<Pose(double time)>;

/// A smooth path that turns about every axis and never repeats.
PosePath waving_path(Dice& dice);
/// A smooth winding drive on the floor.
PosePath driving_path(Dice& dice);

struct StreamRecipe {
  double duration = 60;
  double robot_rate = 100;
  double device_rate = 30;
  double time_offset = 0;
  double noise = 0.001;  ///< m and rad, on the device.
  double drift = 0;      ///< m and rad per root second.
};

CalibrationData streams_along(Dice& dice, const PosePath& world_from_head, const Pose& head_from_device,
                              const StreamRecipe& recipe);

}  // namespace plumbline
