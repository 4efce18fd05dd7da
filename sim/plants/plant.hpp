#pragma once

#include <algorithm>
#include <bitset>
#include <cstdint>
#include <memory>

#include "base_drive.hpp"
#include "plumbline/simulator.hpp"

namespace plumbline {

/// The settings that bear on the true motion. A plant sees no others, so runs that agree in these, the robot,
/// the start and the commands move alike.
struct PlantSettings {
  double rate = 0;  ///< Ticks per second.
  int solver_iterations = 0;
  double wheel_friction = 0;
  double device_mass = 0;                    ///< kg
  Vector3 device_in_head = Vector3::Zero();  ///< Where that mass is.
  double motor_strength = 1;
};

inline PlantSettings plant_settings(const SimulatorSettings& settings) {
  return {settings.rate,        settings.solver_iterations,  settings.wheel_friction,
          settings.device.mass, settings.device.translation, settings.motor_strength};
}

/// All that a plant tells besides its joints' positions. Recordings keep it whole.
struct PlantState {
  Pose world_from_foot;
  bool touches_wall = false;  ///< Whether the robot met a wall in the last tick.
  bool has_planar_motor = false;
  bool is_propped = false;
  // The rest tell what has happened at any time so far.
  bool has_fallen = false;
  bool has_tipped = false;
  bool has_slipped = false;
  bool has_weak_drive = false;
  std::bitset<kMaxChainJoints> weak_joints;  ///< Those of the chain that fell behind for lack of effort.
};

/// The robot's true motion, given what its motors are asked for.
class Plant {
 public:
  virtual ~Plant() = default;

  /// Advances one tick. `wheels` is the base velocity that the wheels would give without slip.
  virtual void step(const JointVector& joint_targets, BaseTwist wheels) = 0;
  /// Exactly as that many steps with the wheels still, but a plant may know a shorter way.
  virtual void hold(const JointVector& joint_targets, std::int64_t ticks) {
    for (; ticks > 0; --ticks) step(joint_targets, {});
  }
  [[nodiscard]] virtual PlantState state() const = 0;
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

std::unique_ptr<Plant> make_kinematic_plant(const PlantSettings& settings, const RobotModel& robot,
                                            const SimulatorStart& start);
std::unique_ptr<Plant> make_bullet_plant(const PlantSettings& settings, const RobotModel& robot,
                                         const SimulatorStart& start);
/// Moves as the Bullet plant does, to the bit, but replays an earlier run for as long as the commands agree.
std::unique_ptr<Plant> make_recorded_plant(const PlantSettings& settings, const RobotModel& robot,
                                           const SimulatorStart& start);

}  // namespace plumbline
