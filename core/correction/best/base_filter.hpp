#pragma once

#include <optional>

#include "mode_mixture.hpp"
#include "noise_level.hpp"

namespace plumbline {

/// One sight of the base: a point on the robot, where the device's map has it, and the heading.
struct BaseSight {
  double time = 0;
  Vector2 point_in_level = Vector2::Zero();
  Vector2 point_in_foot = Vector2::Zero();
  double heading = 0;
  std::optional<PlanarPose> odom_from_foot;
  double speed = 0;            ///< m/s of the point on the robot.
  double turn_speed = 0;       ///< rad/s of the head on the robot.
  double timing_variance = 0;  ///< s^2
  double shake = 0;            ///< rad by which the device is rattling on the head.
};

struct BaseBelief {
  PlanarPose level_from_foot;
  double position_variance = 0;  ///< Of each axis.
  double heading_variance = 0;
};

/// Tests the filter's forecasts of travel. A base that drives keeps going; one that only seems to move,
/// through noise or a wrong mount, does not.
class CoastingRecord {
 public:
  void add(double time, const Vector2& position, const Vector2& foreseen_travel);
  /// The share of the foreseen travel that has lately come true.
  [[nodiscard]] double trust() const;

 private:
  double time_ = -INFINITY;
  Vector2 position_ = Vector2::Zero();
  Vector2 foreseen_ = Vector2::Zero();
  double came_true_ = 0;
  double foreseen_sum_ = 0;
};

/// Follows the base through its sights, and predicts where it is later. With odometry it follows only how far
/// the base strays from that.
class BaseFilter {
 public:
  /// `patience` is as ModeMixture has it.
  explicit BaseFilter(double patience) : position_(1, patience), heading_(kBase.heading_agility, patience) {}

  /// Returns the travel since the last sight in the base's own axes, less the odometry's sideways part;
  /// nothing at a start or after a step.
  std::optional<Vector2> update(const BaseSight& sight);
  /// A new estimate of the mount shifts all later sights by this much.
  void shift(const Vector2& position, double heading);
  /// The mount has become less certain, by this variance of its turn.
  void loosen(double variance);
  void reset() { last_.reset(); }

  [[nodiscard]] std::optional<double> last_time() const {
    return last_ ? std::optional(last_->time) : std::nullopt;
  }
  /// Needs a sight.
  [[nodiscard]] BaseBelief predict(double time, const std::optional<PlanarPose>& odom_from_foot,
                                   bool device_is_silent) const;

 private:
  using Angle = ModeMixture<1>::Value;

  [[nodiscard]] double heading() const { return heading_.value()[0]; }

  ModeMixture<2> position_;
  ModeMixture<1> heading_;
  NoiseLevel position_noise_{kNoise.position, kNoise.least_position};
  NoiseLevel heading_noise_{kNoise.angle, kNoise.least_angle};
  Vector2 last_miss_ = Vector2::Zero();
  double last_heading_miss_ = 0;
  CoastingRecord coasting_;
  Peak speed_;
  Peak turn_speed_;
  std::optional<BaseSight> last_;
};

}  // namespace plumbline
