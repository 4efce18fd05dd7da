#pragma once

#include "sim/random.hpp"

namespace plumbline {

/// The base's velocity loop and odometry, by Eq. 18 of Ishikawa et al. A differential base has no dy.
class Odometry {
 public:
  Odometry(const SimulatorSettings& settings, TrialId trial)
      : settings_(settings), period_(1 / settings.rate), noise_(trial, NoiseSource::kOdometry) {}

  /// Takes the command for the coming tick and gives the velocity that the wheels really turn at.
  BaseVelocity step(std::int64_t tick, BaseVelocity command);
  [[nodiscard]] const PlanarPose& odom_from_foot() const { return odom_from_foot_; }

 private:
  struct Axis {
    double ramped = 0;
    double reported = 0;
  };
  double step_axis(Axis& axis, double command, double max_change, std::int64_t tick,
                   std::uint32_t index) const;

  const SimulatorSettings& settings_;
  double period_;
  NoiseStream noise_;
  Axis forward_;
  Axis turn_;
  PlanarPose odom_from_foot_;
};

}  // namespace plumbline
