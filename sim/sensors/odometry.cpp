#include "odometry.hpp"

#include <algorithm>

#include "geometry/rotation.hpp"

namespace plumbline {

double Odometry::step_axis(Axis& axis, double command, double max_change, std::int64_t tick,
                           std::uint32_t index) const {
  axis.ramped = std::clamp(command, axis.ramped - max_change, axis.ramped + max_change);
  // The noise shrinks with the velocity but would never end; below a nanometre a second, the base is at rest.
  if (axis.ramped == 0 && std::abs(axis.reported) < 1e-9) return axis.reported = 0;
  const NoiseSettings& noise = settings_.noise;
  const auto draws = noise_.normal(tick, index);
  // a_v dt = ramped - reported, so the old velocity remains only in the noise.
  axis.reported = axis.ramped + std::abs(axis.reported) *
                                    (noise.odometry_gamma1 * draws[0] + noise.odometry_gamma2 * draws[1]);
  return axis.reported * (noise.odometry_bias + noise.odometry_spread * draws[2]);
}

BaseVelocity Odometry::step(std::int64_t tick, BaseVelocity command) {
  if (command.forward == 0 && command.turn == 0 && forward_.ramped == 0 && turn_.ramped == 0 &&
      forward_.reported == 0 && turn_.reported == 0) {
    return {};
  }
  const BaseLimits& limits = settings_.base;
  const BaseVelocity wheels{step_axis(forward_, std::clamp(command.forward, -limits.speed, limits.speed),
                                      limits.acceleration * period_, tick, 0),
                            step_axis(turn_, std::clamp(command.turn, -limits.turn_rate, limits.turn_rate),
                                      limits.turn_acceleration * period_, tick, 1)};
  odom_from_foot_ = advance(odom_from_foot_, forward_.reported * period_, turn_.reported * period_);
  return wheels;
}

}  // namespace plumbline
