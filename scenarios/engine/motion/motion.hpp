#pragma once

#include "plumbline/robot_model.hpp"

namespace plumbline {

/// What the motors are asked for during one tick.
struct MotionCommand {
  JointVector joints;
  BaseVelocity base;
  double sideways = 0;  ///< m/s to the left.
};

/// How the robot moves in one trial. It knows neither the sensors nor the estimators.
class Motion {
 public:
  virtual ~Motion() = default;

  [[nodiscard]] virtual JointVector first_joints() const = 0;
  /// The command for the coming tick.
  virtual MotionCommand next() = 0;
  [[nodiscard]] virtual bool finished() const = 0;
  /// In seconds; a guess will do.
  [[nodiscard]] virtual double expected_duration() const = 0;

  /// How many times it stands still to be read; 0 for a motion that is read all along.
  [[nodiscard]] virtual size_t stops() const { return 0; }
  /// Whether the sensors should be read after the last tick. At a stop, that lasts until move_on().
  [[nodiscard]] virtual bool wants_reading() const { return true; }
  virtual void move_on() {}
};

}  // namespace plumbline
