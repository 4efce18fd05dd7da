#include "testbed.hpp"

#include <fmt/format.h>

#include "clipping.hpp"
#include "io/text/text.hpp"
#include "noise_sources.hpp"
#include "plumbline/files.hpp"
#include "robot_choices.hpp"
#include "shipped.hpp"
#include "sim/random.hpp"

namespace plumbline {
namespace {

void describe_device(Schema& schema, Testbed& testbed) {
  DeviceSettings& device = testbed.simulator.device;
  schema.vector("device.translation", device.translation, {-2, 2}, "m",
                "True position of the device in the head frame.");
  schema.vector("device.rotation", device.rotation, {-6.3, 6.3}, "rad",
                "True rotation of the device, as axis times angle.");
  schema.number("device.translation_spread", testbed.translation_spread, {0, 2}, "m",
                "Sigma per axis of a shift of the mount, drawn anew for each trial.");
  schema.number("device.rotation_spread", testbed.rotation_spread, {0, 6.3}, "rad",
                "Sigma per axis of a turn of the mount, drawn likewise.");
  schema.number("device.rate", device.rate, {1, 1000}, "Hz",
                "Poses reported each second, at most one a tick.");
  schema.number("device.mass", device.mass, {0, 20}, "kg", "Added to the head. HoloLens 1 weighs 0.579.");
  schema.vector("device.map_translation", device.map_translation, {-1000, 1000}, "m",
                "The world's origin in the device's map.");
  schema.vector("device.map_rotation", device.map_rotation, {-6.3, 6.3}, "rad",
                "The world's rotation in that map, as axis times angle.");
  schema.number("device.floor_refit_period", device.floor_refit_period, {0.01, 1000}, "s",
                "Time between fits of the floor plane.");
}

void describe_noise(Schema& schema, NoiseSettings& noise) {
  schema.number("noise.joint_angle", noise.joint_angle, {0, 1}, "rad", "Sigma of each encoder reading.");
  schema.number("noise.joint_lag", noise.joint_lag, {0, 5}, "s",
                "Encoders report the angle of this long ago.");
  schema.number("noise.joint_jitter", noise.joint_jitter, {0, 1}, "s",
                "Sigma of that delay, drawn anew each tick.");
  schema.number("noise.joint_filter", noise.joint_filter, {0, 5}, "s",
                "Time constant of a first-order filter on the encoders.");
  schema.number("noise.joint_rate", noise.joint_rate, {0, 1000}, "Hz",
                "Encoder readings each second; 0 is one on every tick.");
  schema.number("noise.joint_stall_rate", noise.joint_stall_rate, {0, 10}, "1/s",
                "How often the encoders repeat an old reading under new stamps.");
  schema.number("noise.joint_stall_duration", noise.joint_stall_duration, {0, 10}, "s",
                "Mean length of such a stall.");
  schema.number("noise.joint_backlash", noise.joint_backlash, {0, 0.5}, "rad",
                "Whole play between each motor, which has the encoder, and its link.");
  schema.number("noise.device_position", noise.device_position, {0, 1}, "m",
                "Sigma of the device's position, per axis.");
  schema.number("noise.device_orientation", noise.device_orientation, {0, 1}, "rad",
                "Sigma of its orientation, per axis.");
  schema.number("noise.device_correlation_time", noise.device_correlation_time, {0, 100}, "s",
                "How long those two errors persist; 0 is white noise.");
  schema.number("noise.device_wander_position", noise.device_wander_position, {0, 1}, "m",
                "Sigma of a correlated error on top of those, per axis.");
  schema.number("noise.device_wander_orientation", noise.device_wander_orientation, {0, 1}, "rad",
                "The same for its orientation.");
  schema.number("noise.device_wander_time", noise.device_wander_time, {0.01, 100}, "s",
                "How long that error persists.");
  schema.number("noise.device_position_drift", noise.device_position_drift, {0, 1}, "m/sqrt(s)",
                "Random walk of its map's position.");
  schema.number("noise.device_orientation_drift", noise.device_orientation_drift, {0, 1}, "rad/sqrt(s)",
                "Random walk of its map's orientation.");
  schema.number("noise.device_scale_error", noise.device_scale_error, {0, 0.5}, "m/m",
                "Error in the distance travelled; each trial draws the sign.");
  schema.number("noise.device_heading_drift", noise.device_heading_drift, {0, 0.1}, "rad/m",
                "Turn of its map with distance; each trial draws the sign.");
  schema.number("noise.device_latency", noise.device_latency, {0, 5}, "s",
                "The device reports its pose of this long ago.");
  schema.number("noise.device_jitter", noise.device_jitter, {0, 0.2}, "s",
                "Sigma of the time between a pose and its stamp.");
  schema.number("noise.device_stall_rate", noise.device_stall_rate, {0, 10}, "1/s",
                "How often it repeats an old pose under new stamps.");
  schema.number("noise.device_stall_duration", noise.device_stall_duration, {0, 10}, "s",
                "Mean length of such a stall.");
  schema.number("noise.clock_drift", noise.clock_drift, {-0.001, 0.001}, "s/s",
                "What its clock loses on the robot's, so that the joints' lag seems to grow.");
  schema.number("noise.device_dropout_rate", noise.device_dropout_rate, {0, 10}, "1/s",
                "How often it falls silent.");
  schema.number("noise.device_dropout_duration", noise.device_dropout_duration, {0, 60}, "s",
                "How long each silence lasts.");
  schema.number("noise.device_jump_rate", noise.device_jump_rate, {0, 10}, "1/s",
                "How often it relocalises and its map jumps.");
  schema.number("noise.device_jump_position", noise.device_jump_position, {0, 10}, "m",
                "Sigma of a jump, per axis.");
  schema.number("noise.device_jump_orientation", noise.device_jump_orientation, {0, 3}, "rad",
                "Sigma of a jump's turn about the vertical.");
  schema.number("noise.floor_point", noise.floor_point, {0, 1}, "m", "Sigma of a floor reading, per axis.");
  schema.number("noise.floor_plane", noise.floor_plane, {0, 0.5}, "rad",
                "Sigma of the fitted floor plane's tilt.");
  schema.number("noise.odometry_gamma1", noise.odometry_gamma1, {0, 0.4}, "",
                "Eq. 18 gamma 1: velocity noise as a share of the velocity.");
  schema.number("noise.odometry_gamma2", noise.odometry_gamma2, {0, 0.4}, "",
                "Eq. 18 gamma 2: a second, independent draw.");
  schema.number("noise.odometry_bias", noise.odometry_bias, {0.5, 1.5}, "",
                "Eq. 18 a: true motion over reported motion.");
  schema.number("noise.odometry_spread", noise.odometry_spread, {0, 0.5}, "",
                "Eq. 18 b: sigma of that ratio on each tick.");
}

/// Lengthens or shortens the body at the last link on the way to the head that stands above its parent.
void set_head_height(RobotModel& robot, double height) {
  int link = robot.head;
  while (robot.links[link].parent > 0 && robot.links[link].joint.parent_from_joint.translation.norm() < 1e-3)
    link = robot.links[link].parent;
  if (link == 0) throw InputError("'head_height' needs a head link above the base. Set it to 0.");
  const std::vector<Pose> foot_from_link = robot.foot_from_links(robot.rest_joints());
  const Vector3 up = foot_from_link[robot.links[link].parent].rotation.conjugate() * Vector3::UnitZ();
  robot.links[link].joint.parent_from_joint.translation +=
      (height - foot_from_link[robot.head].translation.z()) * up;
}

KeyWarnings clipped_values(const SimulatorSettings& settings, const RobotModel& robot) {
  KeyWarnings warnings;
  for (const std::string& warning : robot.warnings) warnings.push_back({warning, warning});
  const NoiseSettings& noise = settings.noise;
  for (const Amount& rate :
       {key_amount("device.rate", settings.device.rate), key_amount("noise.joint_rate", noise.joint_rate),
        key_amount("device.floor_refit_period", 1 / settings.device.floor_refit_period)})
    warn_above(warnings, rate, key_amount("rate", settings.rate), "Hz");
  // With a lag of this many sigmas, about 2 % of the delays are clipped.
  constexpr double kJitterSigmas = 2;
  if (noise.joint_lag < kJitterSigmas * noise.joint_jitter) {
    warnings.push_back(
        {"noise.joint_jitter",
         fmt::format("'noise.joint_jitter' draws delays below 0, which are clipped to 0. Raise "
                     "'noise.joint_lag' to {:g} s or more.",
                     kJitterSigmas * noise.joint_jitter)});
  }
  if (robot.wheels && settings.physics == Physics::kBullet) {
    const double rim_speed = top_rim_speed(robot);
    const char* wheels = "the wheels in the URDF";
    warn_above(warnings, key_amount("base.speed", settings.base.speed), {wheels, rim_speed}, "m/s");
    warn_above(warnings, key_amount("base.turn_rate", settings.base.turn_rate),
               {wheels, 2 * rim_speed / robot.wheels->track}, "rad/s");
  }
  return warnings;
}

}  // namespace

void Testbed::describe(Schema& schema, const char* robot_help) {
  schema.warn_from(warnings);
  schema.choice("physics", simulator.physics, {"bullet", "kinematic"},
                "Rigid bodies, or ideal motors for large sweeps.");
  schema.number("rate", simulator.rate, {50, 1000}, "Hz", "Ticks each second.");
  schema.text("robot", robot_name, robot_help);
  schema.text("head_link", head_link, "The link that carries the device; empty to find it.");
  robot_keys.describe_links(schema);
  schema.number("head_height", head_height, {0, 5}, "m",
                "Height of the head joint; 0 keeps the URDF's (pepper 1.1, rover 0.5).");
  schema.number("motor_strength", simulator.motor_strength, {0.01, 1000}, "",
                "Multiplies every joint's limit of effort in the URDF.");
  describe_device(schema, *this);
  describe_noise(schema, simulator.noise);
  schema.choice("noise.only", only_noise, noise_source_names(),
                "Silences the other sources, for an error budget.");
  robot_keys.describe_base(schema);
  schema.number("base.speed", simulator.base.speed, {0.01, 5}, "m/s",
                "Top speed. Pepper's is 0.35 by default and 0.55 at most.");
  schema.number("base.acceleration", simulator.base.acceleration, {0.01, 10}, "m/s^2",
                "Commands are ramped at this rate before Eq. 18.");
  schema.number("base.turn_rate", simulator.base.turn_rate, {0.01, 10}, "rad/s", "Top rate of turn.");
  schema.number("base.turn_acceleration", simulator.base.turn_acceleration, {0.01, 50}, "rad/s^2",
                "The ramp for turning.");
  schema.integer("bullet.solver_iterations", simulator.solver_iterations, {1, 1000},
                 "More of them leave less creep.");
  schema.number("bullet.wheel_friction", simulator.wheel_friction, {0, 5}, "",
                "Coefficient of friction between wheel and floor.");
}

void Testbed::describe_sensor_wait(Schema& schema) {
  schema.number_or_auto(
      "sensor_wait", sensor_wait, {0, 60}, "s",
      "A calibration's wait for late sensors at each stop; auto takes it from the true delays.");
}

std::filesystem::path resolve_file(const Shipped& shipped, const std::filesystem::path& folder,
                                   std::string& name) {
  std::error_code error;
  // A path given with --set is relative to the working folder, and one in a file to that file.
  const bool beside_scenario =
      std::filesystem::exists(folder / name, error) || !std::filesystem::exists(name, error);
  std::filesystem::path path = shipped.find(name, beside_scenario ? folder : "");
  if (!shipped.has(name)) name = std::filesystem::absolute(path).lexically_normal().string();
  return path;
}

void Testbed::prepare(const std::filesystem::path& folder) {
  robot = robot_keys.read(resolve_file(kRobots, folder, robot_name), head_link);
  keep_only(only_noise, simulator.noise);
  if (head_height > 0) set_head_height(robot, head_height);
  warnings = clipped_values(simulator, robot);
}

void Testbed::prepare_stand_in() {
  simulator.physics = Physics::kKinematic;
  keep_only(only_noise, simulator.noise);
  warnings = clipped_values(simulator, {});
}

void Testbed::check_sensor_wait(double settle_time) {
  const NoiseSettings& noise = simulator.noise;
  const double delay = std::max(noise.joint_lag + noise.joint_filter, noise.device_latency);
  if (!sensor_wait || *sensor_wait + settle_time >= delay) return;
  warnings.push_back(
      {"sensor_wait",
       fmt::format("A sensor is {:g} s late, so each stop is read before it has caught up. Raise "
                   "'sensor_wait', or set it to auto.",
                   delay)});
}

std::shared_ptr<const Testbed> Testbed::for_trial(TrialId trial) const {
  // Copying the robot would cost a good share of a short trial, so this pointer owns nothing.
  if (!draws_mount()) return {std::shared_ptr<const Testbed>(), this};
  auto drawn = std::make_shared<Testbed>(*this);
  const NoiseStream draws(trial, NoiseSource::kMount);
  DeviceSettings& device = drawn->simulator.device;
  device.translation += translation_spread * draws.normal3(0, 0);
  if (rotation_spread > 0)
    device.rotation = rotation_log(rotation_exp(rotation_spread * draws.normal3(0, 1)) * mount().rotation);
  drawn->translation_spread = drawn->rotation_spread = 0;
  return drawn;
}

int joint_named(const RobotModel& robot, const std::string& key, const std::string& joint_name) {
  if (const auto index = joint_for(robot, joint_name)) return *index;
  std::vector<std::string> names;
  for (const int link : robot.chain) names.push_back(robot.links[link].joint.name);
  throw InputError(fmt::format("'{}' is {}, which is not a joint that moves the head of {}.{}", key,
                               quote(joint_name), quote(robot.name),
                               names.empty() ? " Choose a robot with a neck." : suggest(joint_name, names)));
}

std::vector<int> joints_named(const RobotModel& robot, const std::string& key, const std::string& list) {
  std::vector<int> places;
  for (const std::string& name : list_items(list)) {
    places.push_back(joint_named(robot, key, std::string(trim(name))));
    if (std::ranges::count(places, places.back()) > 1)
      throw InputError(fmt::format("'{}' has {} twice. List each joint once.", key, quote(trim(name))));
  }
  return places;
}

void Testbed::require_wheels() const {
  if (robot.drives()) return;
  throw InputError(
      fmt::format("the robot {} cannot drive. Give its base a left and a right wheel on continuous joints "
                  "about y, each with a cylinder or a sphere, or set 'base.kind'.",
                  quote(robot.name)));
}

Pose Testbed::mount() const {
  return {rotation_exp(simulator.device.rotation), simulator.device.translation};
}

void add_joint_signals(const RobotModel& robot, const Simulator& simulator, std::vector<Signal>& signals) {
  constexpr std::array kColors{Color::kBlue, Color::kOrange, Color::kGreen, Color::kPurple};
  const JointVector reported = simulator.encoders();
  const int count = static_cast<int>(reported.size());
  for (int i = count - 1; i >= std::max(0, count - 4); --i) {
    const std::string& name = robot.chain_joint(i).name;
    const char* panel = "Joint angle, dashed as reported [rad]";
    signals.push_back({panel, name, simulator.true_joints()[i], kColors[count - 1 - i]});
    signals.push_back({panel, name + " reported", reported[i], kColors[count - 1 - i], true});
  }
}

}  // namespace plumbline
