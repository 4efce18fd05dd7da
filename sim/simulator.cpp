#include "plumbline/simulator.hpp"

#include "sim/plants/drive_watch.hpp"
#include "sim/plants/plant.hpp"
#include "sim/plants/stand_ins.hpp"
#include "sim/sensors/encoders.hpp"
#include "sim/sensors/odometry.hpp"
#include "sim/sensors/slam_device.hpp"

namespace plumbline {

struct Simulator::Parts {
  Parts(SimulatorSettings chosen, const RobotModel& model, TrialId trial, const SimulatorStart& start)
      : settings(std::move(chosen)),
        robot(model),
        plant((settings.physics == Physics::kBullet ? make_recorded_plant : make_kinematic_plant)(
            plant_settings(settings), robot, start)),
        encoders(settings, trial, plant->joints()),
        odometry(settings, robot, trial),
        watch(robot),
        device(settings, trial),
        links(plant->joints()),
        is_free(is_free_body(robot)) {}

  /// The device's map drifts with the travel of the foot, or of the device itself on a free body.
  void step_device(const Pose& world_from_device) {
    device.step(tick, world_from_device,
                (is_free ? world_from_device : plant->state().world_from_foot).translation);
  }

  SimulatorSettings settings;
  const RobotModel& robot;
  std::unique_ptr<Plant> plant;
  Encoders encoders;
  Odometry odometry;
  DriveWatch watch;
  SlamDevice device;
  JointVector links;  ///< The joints' positions beyond the gears' play. The plant has the motors'.
  bool is_free;
  std::int64_t tick = 0;
  BaseTwist wheels;  ///< In the last tick.
};

Simulator::Simulator(const SimulatorSettings& settings, const RobotModel& robot, TrialId trial,
                     const SimulatorStart& start)
    : parts_(std::make_unique<Parts>(settings, robot, trial, start)) {
  if (parts_->device.has_memory()) parts_->step_device(true_world_from_device());
}

Simulator::Simulator(Simulator&&) noexcept = default;
Simulator& Simulator::operator=(Simulator&&) noexcept = default;
Simulator::~Simulator() = default;

void Simulator::step(const JointVector& joint_targets, BaseVelocity velocity) {
  step(joint_targets, velocity, 0);
}

void Simulator::step(const JointVector& joint_targets, BaseVelocity velocity, double sideways) {
  Parts& parts = *parts_;
  if (parts.robot.drives())
    parts.wheels = parts.odometry.step(parts.tick, {velocity.forward, velocity.turn, sideways});
  if (!parts.wheels.is_zero()) parts.watch.step(parts.wheels, 1 / parts.settings.rate);
  parts.plant->step(joint_targets, parts.wheels);
  ++parts.tick;
  const JointVector& motors = parts.plant->joints();
  if (const double play = parts.settings.noise.joint_backlash / 2; play > 0) {
    for (int i = 0; i < motors.size(); ++i)
      parts.links[i] = std::clamp(parts.links[i], motors[i] - play, motors[i] + play);
  }
  parts.encoders.step(parts.tick, motors);
  if (parts.device.has_memory()) parts.step_device(true_world_from_device());
}

void Simulator::hold(const JointVector& joint_targets, std::int64_t ticks) {
  Parts& parts = *parts_;
  const bool every_tick =
      parts.device.has_memory() || parts.encoders.has_memory() || parts.settings.noise.joint_backlash > 0;
  // The base brakes first, until a step moves neither its wheels nor its odometry.
  for (bool braking = true; ticks > 0 && (every_tick || braking); --ticks) {
    const PlanarPose before = odometry();
    step(joint_targets, {});
    const PlanarPose after = odometry();
    braking = !parts.wheels.is_zero() || after.position() != before.position() || after.yaw != before.yaw;
  }
  if (ticks <= 0) return;
  parts.plant->hold(joint_targets, ticks);
  parts.tick += ticks;
}

std::int64_t Simulator::tick() const { return parts_->tick; }
double Simulator::time() const { return parts_->tick / parts_->settings.rate; }

JointVector Simulator::encoders() const { return parts_->encoders.read(tick(), parts_->plant->joints()); }
bool Simulator::encoders_report() const { return parts_->encoders.reports(tick()); }
PlanarPose Simulator::odometry() const { return parts_->odometry.odom_from_foot(); }

std::optional<StampedPose> Simulator::device_pose() const {
  if (!parts_->device.reports(tick())) return std::nullopt;
  return StampedPose{parts_->device.stamp(time()),
                     parts_->device.map_from_device(tick(), true_world_from_device())};
}

FloorReading Simulator::floor_reading(std::uint32_t index) const {
  return {parts_->device.stamp(time()), parts_->device.floor_point(tick(), index, true_world_from_device())};
}

FloorPlane Simulator::floor_plane() const {
  return parts_->device.floor_plane(tick(), true_world_from_foot().translation);
}

const JointVector& Simulator::true_joints() const {
  return parts_->settings.noise.joint_backlash > 0 ? parts_->links : parts_->plant->joints();
}

Pose Simulator::true_world_from_foot() const { return parts_->plant->state().world_from_foot; }
bool Simulator::touches_wall() const { return parts_->plant->state().touches_wall; }
bool Simulator::has_fallen() const { return parts_->plant->state().has_fallen; }

std::vector<std::string> Simulator::warnings() const {
  return parts_->watch.warnings(parts_->plant->state(), parts_->settings.physics);
}

Pose Simulator::true_map_from_world() const { return parts_->device.map_from_world(); }

Pose Simulator::true_world_from_device() const {
  return true_world_from_foot() * parts_->robot.foot_from_head(true_joints()) * true_head_from_device();
}

Pose Simulator::true_head_from_device() const {
  const DeviceSettings& device = parts_->settings.device;
  Pose mounted{rotation_exp(device.rotation), device.translation};
  const MountSlip& slip = device.slip;
  if (time() < slip.start) return mounted;
  const double progress = slip.duration > 0 ? std::min(1.0, (time() - slip.start) / slip.duration) : 1;
  const Quaternion turn = rotation_exp(progress * slip.rotation);
  const Vector3 pivot = (1 - slip.pivot) * device.translation;
  return Pose{turn, pivot - turn * pivot} * mounted;
}

}  // namespace plumbline
