#pragma once

#include <vector>

#include "plumbline/measurements.hpp"
#include "plumbline/robot_model.hpp"

namespace plumbline {

/// The velocity of the point that a base turns about, in the foot's axes.
struct BaseTwist {
  double forward = 0;   ///< m/s
  double turn = 0;      ///< rad/s
  double sideways = 0;  ///< m/s to the left.

  [[nodiscard]] bool is_zero() const { return forward == 0 && turn == 0 && sideways == 0; }
};

struct DrivenWheel {
  int link = 0;
  bool is_omni = false;
  double radius = 0;                   ///< m
  Vector3 centre = Vector3::Zero();    ///< In the foot frame.
  Vector2 rolling = Vector2::UnitX();  ///< Where a positive speed of its joint takes it.
  double lever = 0;                    ///< m that it rolls for each radian that the base turns.

  /// rad/s of its joint.
  [[nodiscard]] double speed(const BaseTwist& twist) const {
    return 1 / radius * (rolling.x() * twist.forward + rolling.y() * twist.sideways + lever * twist.turn);
  }
};

/// How a base's wheels make its motion. The plants and the odometry share it, and so agree on the frame.
struct BaseDrive {
  explicit BaseDrive(const RobotModel& robot);

  /// The foot's pose after moving at `twist` for `duration` seconds.
  [[nodiscard]] PlanarPose moved(const PlanarPose& start, const BaseTwist& twist, double duration) const;

  /// Empty for a fixed base, and for one whose wheels cannot make all of its motions.
  std::vector<DrivenWheel> wheels;
  /// The point that it turns about, in the foot frame: amid the wheels, or the foot of a holonomic base.
  Vector2 pivot = Vector2::Zero();
};

}  // namespace plumbline
