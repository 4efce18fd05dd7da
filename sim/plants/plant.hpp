#pragma once

#include <memory>

#include "plumbline/simulator.hpp"

namespace plumbline {

/// The robot's true motion, given what its motors are asked for.
class Plant {
 public:
  virtual ~Plant() = default;

  /// Advances one tick. `wheels` is the base velocity that the wheels would give without slip.
  virtual void step(const JointVector& joint_targets, BaseVelocity wheels) = 0;
  [[nodiscard]] virtual Pose world_from_foot() const = 0;
  /// Whether the robot met a wall in the last tick.
  [[nodiscard]] virtual bool touches_wall() const = 0;
  [[nodiscard]] const JointVector& joints() const { return joints_; }

 protected:
  Plant(const RobotModel& robot, const SimulatorStart& start)
      : joints_(start.joints ? *start.joints : robot.rest_joints()) {}

  JointVector joints_;
};

/// How far a joint's motor would move it in one tick, within its limits of travel and speed.
inline double motor_step(const Joint& joint, double position, double target, double period) {
  if (joint.kind != Joint::Kind::kContinuous) target = std::clamp(target, joint.lower, joint.upper);
  return std::clamp(target - position, -joint.max_speed * period, joint.max_speed * period);
}

std::unique_ptr<Plant> make_kinematic_plant(const SimulatorSettings& settings, const RobotModel& robot,
                                            const SimulatorStart& start);
std::unique_ptr<Plant> make_bullet_plant(const SimulatorSettings& settings, const RobotModel& robot,
                                         const SimulatorStart& start);

}  // namespace plumbline
