#include "base_filter.hpp"

#include <utility>

#include "attitude.hpp"

namespace plumbline {

void CoastingRecord::add(double time, const Vector2& position, const Vector2& foreseen_travel) {
  if (time - time_ < kBase.coasting_trial) return;
  if (time - time_ < 2 * kBase.coasting_trial) {
    const double kept = 1 - kBase.coasting_trial / kNoise.memory;
    const double foreseen = foreseen_.squaredNorm();
    came_true_ = kept * came_true_ + std::clamp(foreseen_.dot(position - position_), -foreseen, 2 * foreseen);
    foreseen_sum_ = kept * foreseen_sum_ + foreseen;
  }
  time_ = time;
  position_ = position;
  foreseen_ = foreseen_travel;
}

double CoastingRecord::trust() const {
  return std::clamp(came_true_ / (foreseen_sum_ + square(kBase.creeping * kBase.coasting_trial)), 0.0, 1.0);
}

void BaseFilter::shift(const Vector2& position, double heading) {
  position_.shift(position);
  heading_.shift(Angle(heading));
}

void BaseFilter::loosen(double variance) {
  position_.loosen(variance * square(kNoise.shake_lever));
  heading_.loosen(variance);
}

std::optional<Vector2> BaseFilter::update(const BaseSight& sight) {
  const std::optional<BaseSight> last = std::exchange(last_, sight);
  const double step = last ? sight.time - last->time : INFINITY;
  const auto position_at = [&](double heading) {
    return Vector2(sight.point_in_level - turned(sight.point_in_foot, heading));
  };
  // The noise that differences show is white. The timing error that the tilt shows may also persist.
  const auto variance_of = [&](const NoiseLevel& noise, double pace) {
    return std::max(noise.variance(pace), noise.variance() + sight.timing_variance * square(pace));
  };
  const double speed = speed_.add(sight.speed, step);
  const double turn_speed = turn_speed_.add(sight.turn_speed, step);
  const double heading_variance = variance_of(heading_noise_, turn_speed) + square(sight.shake);
  const double position_variance =
      variance_of(position_noise_, speed) + square(sight.shake * kNoise.shake_lever);
  if (!last || last->odom_from_foot.has_value() != sight.odom_from_foot.has_value() ||
      (step > kBase.coasting && !sight.odom_from_foot)) {
    const double rate_sigma = kBase.first_speed * (sight.odom_from_foot ? kBase.odometry_error : 1);
    heading_.reset(Angle(sight.heading), heading_variance, rate_sigma);
    position_.reset(position_at(sight.heading), position_variance, rate_sigma);
    return std::nullopt;
  }

  const PlanarPose reckoned =
      sight.odom_from_foot ? last->odom_from_foot->inverse() * *sight.odom_from_foot : PlanarPose{};
  const double old_heading = heading();
  const Vector2 old_position = position_.value();
  heading_.advance(step, Angle(reckoned.yaw), Angle(1));
  const double turn = heading() - old_heading;
  position_.advance(step, turned(reckoned.position(), old_heading), Eigen::Rotation2Dd(turn).matrix());

  const double heading_miss = wrap_angle(sight.heading - heading());
  heading_.correct(Angle(heading() + heading_miss), heading_variance);
  const Vector2 seen = position_at(heading());
  const Vector2 miss = seen - position_.value();
  position_.correct(seen, position_variance);

  // A miss and the last one's remainder differ by two draws of the noise, whatever the filter has absorbed.
  heading_noise_.learn(square(heading_miss - last_heading_miss_) / 2, turn_speed, step);
  position_noise_.learn((miss - last_miss_).squaredNorm() / 4, speed, step);
  last_heading_miss_ = wrap_angle(sight.heading - heading());
  last_miss_ = seen - position_.value();

  coasting_.add(sight.time, position_.value(), position_.travel(kBase.coasting_trial));
  const Vector2 travel = turned(position_.value() - old_position, -(old_heading + heading()) / 2);
  return Vector2(travel.x(), travel.y() - turned(reckoned.position(), -reckoned.yaw / 2).y());
}

BaseBelief BaseFilter::predict(double time, const std::optional<PlanarPose>& odom_from_foot,
                               bool device_is_silent) const {
  const double horizon = std::max(0.0, time - last_->time);
  const Vector2 position = position_.value();
  BaseBelief belief{{position.x(), position.y(), wrap_angle(heading())},
                    position_.variance_after(horizon),
                    heading_.variance_after(horizon)};
  if (last_->odom_from_foot && odom_from_foot) {
    // Odometry's error grows with the motion, which it knows better than any extrapolation does.
    const PlanarPose reckoned = last_->odom_from_foot->inverse() * *odom_from_foot;
    belief.level_from_foot = belief.level_from_foot * reckoned;
    belief.position_variance +=
        reckoned.position().squaredNorm() * (square(kBase.odometry_error) + belief.heading_variance);
    belief.heading_variance += square(kBase.odometry_error * reckoned.yaw);
    return belief;
  }
  const double coasting = std::min(horizon, kBase.coasting);
  const double turn = heading_.travel(coasting)[0];
  Vector2 travel = position_.travel(coasting);
  if (device_is_silent) travel *= coasting_.trust();
  const Vector2 reached = position + turned(travel, turn / 2);
  const double unseen = square(kBase.unseen_acceleration * square(horizon) / 2);
  return {{reached.x(), reached.y(), wrap_angle(heading() + turn)},
          belief.position_variance + unseen,
          belief.heading_variance + square(kBase.heading_agility) * unseen};
}

}  // namespace plumbline
