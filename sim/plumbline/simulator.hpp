#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "plumbline/measurements.hpp"
#include "plumbline/robot_model.hpp"

namespace plumbline {

enum class Physics { kBullet, kKinematic };

/// With the noise source and the tick, this fixes every random draw.
struct TrialId {
  std::uint64_t seed = 1;
  std::uint32_t trial = 0;
};

/// Sigmas are per axis. docs/scenario-keys.md describes each field under `noise`.
struct NoiseSettings {
  double joint_angle = 0.001;             ///< rad
  double joint_lag = 0;                   ///< s
  double joint_jitter = 0;                ///< s
  double joint_filter = 0;                ///< s
  double device_position = 0.002;         ///< m
  double device_orientation = 0.004;      ///< rad
  double device_correlation_time = 0;     ///< s
  double device_position_drift = 0;       ///< m per root second
  double device_orientation_drift = 0;    ///< rad per root second
  double device_scale_error = 0;          ///< m per m
  double device_heading_drift = 0;        ///< rad per m
  double device_latency = 0;              ///< s
  double device_dropout_rate = 0;         ///< per s
  double device_dropout_duration = 0.5;   ///< s
  double device_jump_rate = 0;            ///< per s
  double device_jump_position = 0.1;      ///< m
  double device_jump_orientation = 0.05;  ///< rad
  double floor_point = 0.02;              ///< m
  double floor_plane = 0.001;             ///< rad
  double odometry_gamma1 = 0.04;          ///< Eq. 18's gamma 1
  double odometry_gamma2 = 0.04;          ///< Eq. 18's gamma 2
  double odometry_bias = 0.985;           ///< Eq. 18's a
  double odometry_spread = 0.01;          ///< Eq. 18's b
  double joint_rate = 0;                  ///< Hz; 0 is every tick.
  double joint_stall_rate = 0;            ///< per s
  double joint_stall_duration = 0.05;     ///< s
  double joint_backlash = 0;              ///< rad
  double device_jitter = 0;               ///< s
  double device_stall_rate = 0;           ///< per s
  double device_stall_duration = 0.05;    ///< s
  double device_wander_position = 0;      ///< m
  double device_wander_orientation = 0;   ///< rad
  double device_wander_time = 1;          ///< s
  double clock_drift = 0;                 ///< s per s
};

/// The device turning on its mount during a run.
struct MountSlip {
  double start = 10;                   ///< s
  double duration = 1;                 ///< s; 0 is a step.
  Vector3 rotation = Vector3::Zero();  ///< Rotation vector in the head frame.
  double pivot = 0;                    ///< 0 turns about the device, 1 about the head joint.
};

struct DeviceSettings {
  Vector3 translation{0.12, 0.12, 0.12};  ///< Of head_from_device.
  Vector3 rotation = Vector3::Zero();     ///< Of head_from_device, as a rotation vector.
  Vector3 map_translation{1.5, -0.7, 0};  ///< Of map_from_world.
  Vector3 map_rotation{0, 0, 0.6};        ///< Of map_from_world, as a rotation vector.
  double rate = 100;                      ///< Hz
  double mass = 0.579;                    ///< kg
  double floor_refit_period = 1;          ///< s
  MountSlip slip;
};

struct SimulatorSettings {
  Physics physics = Physics::kBullet;
  double rate = 100;  ///< Ticks per second.
  int solver_iterations = 50;
  double wheel_friction = 1;
  BaseLimits base;
  DeviceSettings device;
  NoiseSettings noise;
  double motor_strength = 1;  ///< Multiplies every joint's limit of effort.
};

class Walls;

/// Where a run begins.
struct SimulatorStart {
  PlanarPose world_from_foot;
  std::optional<JointVector> joints;  ///< At rest if not given.
  const Walls* walls = nullptr;       ///< Set by the program's own scenarios; without them the floor is open.
};

/// A robot in a world, with its sensors. A reading is a pure function of the tick: taking it changes nothing.
class Simulator {
 public:
  /// `robot` must outlive the simulator.
  Simulator(const SimulatorSettings& settings, const RobotModel& robot, TrialId trial,
            const SimulatorStart& start = {});
  Simulator(Simulator&&) noexcept;
  Simulator& operator=(Simulator&&) noexcept;
  ~Simulator();

  /// Advances one tick, with the joint motors going for `joint_targets` and the base for `velocity`.
  void step(const JointVector& joint_targets, BaseVelocity velocity);
  /// The same with a speed to the left in m/s, which only a holonomic base follows.
  void step(const JointVector& joint_targets, BaseVelocity velocity, double sideways);
  /// Exactly as `ticks` steps with these targets and no velocity, but faster when no sensor has a memory.
  void hold(const JointVector& joint_targets, std::int64_t ticks);
  [[nodiscard]] std::int64_t tick() const;
  [[nodiscard]] double time() const;

  // What the robot and the device report.
  /// The latest reading.
  [[nodiscard]] JointVector encoders() const;
  /// Whether that reading came on this tick, and so has time() as its stamp.
  [[nodiscard]] bool encoders_report() const;
  [[nodiscard]] PlanarPose odometry() const;
  /// map_from_device, if the device reports on this tick. It is stamped by the device's own clock.
  [[nodiscard]] std::optional<StampedPose> device_pose() const;
  /// Readings with different indices have independent noise.
  [[nodiscard]] FloorReading floor_reading(std::uint32_t index = 0) const;
  [[nodiscard]] FloorPlane floor_plane() const;

  // The truth, for scoring and drawing.
  [[nodiscard]] const JointVector& true_joints() const;
  [[nodiscard]] Pose true_world_from_foot() const;
  [[nodiscard]] Pose true_world_from_device() const;
  [[nodiscard]] Pose true_head_from_device() const;
  [[nodiscard]] Pose true_map_from_world() const;
  [[nodiscard]] bool touches_wall() const;
  /// Whether the robot has tipped over at any time.
  [[nodiscard]] bool has_fallen() const;
  /// Motors that have saturated and wheels that have slipped so far, each with the key to change.
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace plumbline
