#include "odometry.hpp"

#include <algorithm>
#include <cmath>

namespace plumbline {

double Odometry::step_axis(Axis& axis, double command, double max_change, const NoiseStream& stream,
                           std::int64_t tick, std::uint32_t index) const {
  axis.ramped = std::clamp(command, axis.ramped - max_change, axis.ramped + max_change);
  // The noise shrinks with the velocity but would never end; below a nanometre a second, the base is at rest.
  if (axis.ramped == 0 && std::abs(axis.reported) < 1e-9) return axis.reported = 0;
  const NoiseSettings& noise = settings_.noise;
  const auto draws = stream.normal(tick, index);
  // a_v dt = ramped - reported, so the old velocity remains only in the noise.
  axis.reported = axis.ramped + std::abs(axis.reported) *
                                    (noise.odometry_gamma1 * draws[0] + noise.odometry_gamma2 * draws[1]);
  return axis.reported * (noise.odometry_bias + noise.odometry_spread * draws[2]);
}

BaseTwist Odometry::step(std::int64_t tick, BaseTwist command) {
  if (!holonomic_) command.sideways = 0;
  if (command.is_zero() && forward_.rests() && turn_.rests() && sideways_.rests()) return {};
  const BaseLimits& limits = settings_.base;
  // The limits of speed and acceleration bound the vector in the plane, whatever its direction.
  Vector2 wanted(std::clamp(command.forward, -limits.speed, limits.speed), 0);
  Vector2 max_change = Vector2::Constant(limits.acceleration * period_);
  if (command.sideways != 0 || sideways_.ramped != 0) {
    wanted = {command.forward, command.sideways};
    if (wanted.norm() > limits.speed) wanted *= limits.speed / wanted.norm();
    const Vector2 gap = wanted - Vector2(forward_.ramped, sideways_.ramped);
    if (gap.norm() > max_change.x()) max_change = max_change.x() * gap.normalized().cwiseAbs();
  }
  const BaseTwist wheels{step_axis(forward_, wanted.x(), max_change.x(), noise_, tick, 0),
                         step_axis(turn_, std::clamp(command.turn, -limits.turn_rate, limits.turn_rate),
                                   limits.turn_acceleration * period_, noise_, tick, 1),
                         step_axis(sideways_, wanted.y(), max_change.y(), sideways_noise_, tick, 0)};
  odom_from_foot_ =
      drive_.moved(odom_from_foot_, {forward_.reported, turn_.reported, sideways_.reported}, period_);
  return wheels;
}

}  // namespace plumbline
