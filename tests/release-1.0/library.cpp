// A program written for release 1.0. Every 1.x must build and pass it unchanged, so never edit this folder.
// Options, settings, models and results may grow at the end; only the small value types are bound by name.
// Usage: library URDF SCRATCH_FOLDER

#include <cmath>
#include <fstream>
#include <iostream>
#include <plumbline/calibration.hpp>
#include <plumbline/calibration_plan.hpp>
#include <plumbline/error.hpp>
#include <plumbline/files.hpp>
#include <plumbline/localizer.hpp>
#include <plumbline/measurements.hpp>
#include <plumbline/pose.hpp>
#include <plumbline/robot_model.hpp>
#include <plumbline/simulator.hpp>
#include <utility>

#define CHECK(...) check(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __LINE__)

namespace {

namespace pl = plumbline;
using Path = std::filesystem::path;
using pl::Vector3;

void check(bool holds, const char* text, int line) {
  if (!holds) throw std::logic_error("line " + std::to_string(line) + ": " + text);
}

template <typename Call>
bool is_refused(Call call) {
  try {
    call();
  } catch (const pl::InputError& error) {
    const std::runtime_error& base = error;
    return *base.what() != '\0';
  }
  return false;
}

bool near(double a, double b, double tolerance = 1e-5) { return std::abs(a - b) < tolerance; }

bool near(const pl::Pose& a, const pl::Pose& b, double tolerance = 1e-5) {
  return (a.translation - b.translation).norm() < tolerance &&
         a.rotation.angularDistance(b.rotation) < tolerance;
}

/// Whether the values are first, first + 1, first + 2 and so on.
template <typename... Values>
bool count_from(double first, Values... values) {
  return ((static_cast<double>(values) == first++) && ...);
}

Vector3 along_x(double x) { return {x, 0, 0}; }
pl::Pose at_x(double x) { return {pl::Quaternion::Identity(), along_x(x)}; }
pl::Pose mount() { return {pl::rotation_exp({0.1, -0.2, 0.3}), {0.1, 0.05, 0.15}}; }

pl::JointVector joints(double pan, double tilt) {
  pl::JointVector values(2);
  values << pan, tilt;
  return values;
}

void value_types() {
  const auto [rotation, translation] = pl::Pose{pl::Quaternion(0, 1, 0, 0), along_x(2)};
  CHECK(count_from(1, rotation.x(), translation.x()));
  const pl::PlanarPose planar{1, 2, 3};
  const auto [x, y, yaw] = planar;
  CHECK(count_from(1, x, y, yaw) && count_from(1, planar.x, planar.y, planar.yaw));
  const pl::BaseVelocity velocity{1, 2};
  const auto [forward, turn] = velocity;
  CHECK(count_from(1, forward, turn) && count_from(1, velocity.forward, velocity.turn));
  const pl::StampedPose stamped{1, at_x(2)};
  const auto& [time, pose] = stamped;
  CHECK(count_from(1, time, pose.translation.x()) &&
        count_from(1, stamped.time, stamped.pose.translation.x()));
  const pl::FloorReading reading{1, along_x(2)};
  const auto& [read_at, point] = reading;
  CHECK(count_from(1, read_at, point.x()) && count_from(1, reading.time, reading.point_in_device.x()));
  const pl::FloorPlane plane{along_x(1), 2};
  const auto& [normal, offset] = plane;
  CHECK(count_from(1, normal.x(), offset) && count_from(1, plane.normal.x(), plane.offset));
  const pl::DriveWheels wheels{1, 2, 3, 4};
  const auto [left, right, radius, track] = wheels;
  CHECK(count_from(1, left, right, radius, track));
  CHECK(count_from(1, wheels.left, wheels.right, wheels.radius, wheels.track));
  const pl::BaseLimits limits{1, 2, 3, 4};
  CHECK(count_from(1, limits.speed, limits.acceleration, limits.turn_rate, limits.turn_acceleration));
}

void geometry() {
  CHECK(near(mount() * mount().inverse(), pl::Pose{}));
  CHECK(near((at_x(1) * along_x(2)).x(), 3));
  CHECK(near(pl::rotation_log(pl::rotation_exp({0, 0, 0.5})).z(), 0.5));
  const pl::PlanarPose planar{1, 2, 0.5};
  CHECK(near(pl::to_pose(planar * planar.inverse()), pl::Pose{}));
  CHECK(near(pl::to_planar(pl::to_pose(planar)).yaw, 0.5));
  CHECK((planar * pl::Vector2(0, 0)).isApprox(planar.position()));
}

void robot_model() {
  const pl::Shape shape{pl::Shape::Kind::kSphere, along_x(1), at_x(2), {3, 4, 5}};
  CHECK(shape.kind == pl::Shape::Kind::kSphere && pl::Shape::Kind::kBox != pl::Shape::Kind::kCylinder);
  CHECK(count_from(1, shape.size.x(), shape.link_from_shape.translation.x(), shape.color[0], shape.color[1]));
  const pl::Joint joint{"slide", pl::Joint::Kind::kPrismatic, at_x(0), along_x(1), 2, 3, 4, 5};
  CHECK(joint.name == "slide" && joint.kind == pl::Joint::Kind::kPrismatic);
  CHECK(count_from(0, joint.parent_from_joint.translation.x(), joint.axis.x(), joint.lower, joint.upper,
                   joint.max_speed, joint.max_effort));
  CHECK(near(joint.parent_from_link(2.5), at_x(2.5)));
  CHECK(near(pl::Joint{"weld", pl::Joint::Kind::kFixed, at_x(1)}.parent_from_link(0), at_x(1)));
  for (const pl::Joint::Kind kind : {pl::Joint::Kind::kRevolute, pl::Joint::Kind::kContinuous})
    CHECK(near(pl::to_planar(pl::Joint{"turn", kind}.parent_from_link(0.5)).yaw, 0.5));
  const pl::Link link{"top", 0, joint, 1, along_x(2), pl::Matrix3::Identity() * 3, {shape}, {shape, shape}};
  CHECK(link.name == "top" && link.joint.name == "slide");
  CHECK(count_from(0, link.parent, link.mass, link.centre_of_mass.x(), link.inertia(0, 0)));
  CHECK(count_from(1, link.collisions.size(), link.visuals.size()));
  const pl::RobotModel robot{"lift", {pl::Link{"base"}, link}, 1, {1}, pl::DriveWheels{0, 1, 2, 3}};
  CHECK(robot.name == "lift" && robot.chain == std::vector{1});
  CHECK(count_from(1, robot.head, robot.links.size(), robot.wheels->track));
  CHECK(robot.chain_joint(0).name == "slide" && robot.find_joint("slide") == 0 &&
        !robot.find_joint("absent"));
  const pl::JointVector rest = robot.rest_joints();
  CHECK(rest.size() == 1 && pl::kMaxChainJoints >= 12);
  CHECK(near(robot.foot_from_head(rest), at_x(2)) && near(robot.foot_from_links(rest)[1], at_x(2)));
}

void calibration_structs() {
  const pl::CalibrationData data{pl::Trajectory(1), pl::Trajectory(2), std::vector<pl::FloorReading>(3)};
  CHECK(count_from(1, data.world_from_head.size(), data.map_from_device.size(), data.floor.size()));
  for (int flag = 0; flag < 3; ++flag) {
    const pl::CalibrationOptions options{pl::CalibrationMethod::kPaper,
                                         pl::Pairing::kByTime,
                                         1.0,
                                         pl::DeviceNoise{2, 3, 4},
                                         along_x(5),
                                         6.0,
                                         7,
                                         flag == 0,
                                         flag == 1,
                                         flag == 2};
    CHECK(options.method == pl::CalibrationMethod::kPaper && options.pairing == pl::Pairing::kByTime);
    CHECK(count_from(1, *options.time_offset, options.noise->position, options.noise->orientation,
                     options.noise->floor_point, options.measured_translation->x(), *options.measured_height,
                     options.measured_sigma));
    CHECK(options.estimate_device_scale == (flag == 0) && options.check_conventions == (flag == 1) &&
          options.keep_diagnostics == (flag == 2));
  }
  const pl::MountDirection open{pl::MountDirection::Kind::kRotation, along_x(7)};
  CHECK(open.kind == pl::MountDirection::Kind::kRotation &&
        open.kind != pl::MountDirection::Kind::kTranslation);
  const pl::Calibration found{at_x(1), pl::Matrix6::Identity() * 2, 3, 4, 5, 6, {open}, {"warning"}};
  CHECK(count_from(1, found.head_from_device.translation.x(), found.covariance(0, 0), found.time_offset,
                   found.time_offset_sigma, found.odometry_scale, found.device_scale,
                   found.unobservable.at(0).direction.x()));
  CHECK(found.warnings.at(0) == "warning");
  const pl::CalibrationDiagnostics::Residual residual{1, 2, 3, 4, true};
  CHECK(count_from(1, residual.start, residual.end, residual.translation, residual.rotation) &&
        residual.rejected);
  const pl::CalibrationDiagnostics::OffsetScore score{1, 2};
  CHECK(count_from(1, score.time_offset, score.mismatch));
  const pl::CalibrationDiagnostics shown{
      true, {residual}, {score, score}, pl::Trajectory(3), pl::Trajectory(4)};
  CHECK(count_from(1, shown.residuals.size(), shown.offset_curve.size(),
                   shown.world_from_device_by_robot.size(), shown.world_from_device_by_device.size()));
  const pl::CalibrationSummary summary{found, "failure", shown};
  CHECK(summary.calibration->time_offset == 3 && summary.failure == "failure" && summary.diagnostics.at_rest);
}

void plan_structs() {
  const pl::PredictedError error{1, 2, 3};
  CHECK(count_from(1, error.position, error.x_axis, error.y_axis));
  const pl::PlannedStop stop{1, 2, joints(3, 0), at_x(4)};
  CHECK(count_from(1, stop.turn, stop.drive, stop.joints[0], stop.world_from_head.translation.x()));
  const pl::PlanOptions options{1, {2, 3, 4}, 5, {6}, 7};
  CHECK(count_from(1, options.poses, options.noise.position, options.noise.orientation,
                   options.noise.floor_point, options.floor_readings, options.joints.at(0), options.reach));
  const pl::CalibrationPlan plan{{stop}, 2, error};
  CHECK(count_from(1, plan.stops.size(), plan.floor_readings, plan.predicted.y_axis));
}

void localizer_structs() {
  const pl::LocalizerOptions options{pl::Correction::kHeadPivot, 1, false, 2};
  CHECK(options.correction == pl::Correction::kHeadPivot && !options.drives_forward);
  CHECK(count_from(1, options.longest_lag, options.recalibrate_above));
  const pl::FootEstimate foot{at_x(1), 2, 3, along_x(4), along_x(5), true, false, 6};
  CHECK(count_from(1, foot.map_from_foot.translation.x(), foot.lag, foot.lag_sigma, foot.slip.x(),
                   foot.slip_sigma.x(), foot.jumps));
  CHECK(foot.recalibrate && !foot.coasting);
}

void file_structs() {
  const pl::PoseFileOptions options{pl::TimeUnit::kMilliseconds, Path("times.txt")};
  CHECK(options.time_unit == pl::TimeUnit::kMilliseconds && options.times == Path("times.txt"));
  const pl::PoseLog poses{pl::Trajectory(1), {2}, 3, true, {"warning"}};
  CHECK(count_from(1, poses.poses.size(), poses.stamps_ns.at(0), poses.row_count));
  CHECK(poses.quaternion_is_named && poses.warnings.at(0) == "warning");
  const pl::FloorLog floor{std::vector<pl::FloorReading>(2), {"warning"}};
  CHECK(count_from(1, floor.warnings.size(), floor.readings.size()));
}

void simulator_structs() {
  const pl::TrialId id{1, 2};
  CHECK(count_from(1, id.seed, id.trial));
  const pl::NoiseSettings noise{1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12,
                                13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23};
  CHECK(count_from(1, noise.joint_angle, noise.joint_lag, noise.joint_jitter, noise.joint_filter,
                   noise.device_position, noise.device_orientation, noise.device_correlation_time,
                   noise.device_position_drift, noise.device_orientation_drift, noise.device_scale_error,
                   noise.device_heading_drift, noise.device_latency, noise.device_dropout_rate,
                   noise.device_dropout_duration, noise.device_jump_rate, noise.device_jump_position,
                   noise.device_jump_orientation, noise.floor_point, noise.floor_plane, noise.odometry_gamma1,
                   noise.odometry_gamma2, noise.odometry_bias, noise.odometry_spread));
  const pl::MountSlip slip{1, 2, along_x(3), 4};
  CHECK(count_from(1, slip.start, slip.duration, slip.rotation.x(), slip.pivot));
  const pl::DeviceSettings device{along_x(-6), along_x(-5), along_x(-4), along_x(-3), -2, -1, 0, slip};
  CHECK(count_from(-6, device.translation.x(), device.rotation.x(), device.map_translation.x(),
                   device.map_rotation.x(), device.rate, device.mass, device.floor_refit_period,
                   device.slip.start));
  const pl::SimulatorSettings settings{pl::Physics::kKinematic, 1, 2, 3, {4, 0, 0, 0}, device, noise};
  CHECK(settings.physics == pl::Physics::kKinematic && settings.device.rate == -2);
  CHECK(count_from(1, settings.rate, settings.solver_iterations, settings.wheel_friction, settings.base.speed,
                   settings.noise.device_position));
  const pl::Walls* const open_floor = nullptr;
  const pl::SimulatorStart start{{1, 0, 0}, joints(2, 0), open_floor};
  CHECK(count_from(1, start.world_from_foot.x, (*start.joints)[0]) && start.walls == nullptr);
}

void calibrating(const pl::RobotModel& robot) {
  CHECK(!pl::plan_calibration(robot).stops.empty());
  const pl::CalibrationPlan plan = pl::plan_calibration(robot, {8});
  CHECK(plan.stops.size() == 8 && plan.predicted.position > 0);
  pl::CalibrationData data;
  std::vector<pl::Pose> heads;
  for (const pl::PlannedStop& stop : plan.stops) {
    const auto time = static_cast<double>(5 * heads.size());
    heads.push_back(stop.world_from_head);
    data.world_from_head.push_back({time, stop.world_from_head});
    data.map_from_device.push_back({time, at_x(2) * stop.world_from_head * mount()});
  }
  const std::optional<pl::PredictedError> bound = pl::predict_error(heads, mount(), {0.002, 0.004, 0.02}, 0);
  CHECK(bound && bound->position > 0);
  CHECK(pl::calibrate(data).calibration);
  for (const auto method : {pl::CalibrationMethod::kBest, pl::CalibrationMethod::kPaper}) {
    for (const auto pairing : {pl::Pairing::kAuto, pl::Pairing::kAtRest}) {
      const pl::CalibrationSummary summary =
          pl::calibrate(data, {.method = method, .pairing = pairing, .keep_diagnostics = true});
      CHECK(summary.calibration && near(summary.calibration->head_from_device, mount(), 0.02));
      CHECK(summary.diagnostics.at_rest);
    }
  }
  for (pl::StampedPose& row : data.world_from_head) row.pose = {};
  for (pl::StampedPose& row : data.map_from_device) row.pose = mount();
  const pl::CalibrationSummary still = pl::calibrate(data);
  CHECK(!still.calibration && !still.failure.empty());
  data.map_from_device[0].pose.translation.x() = NAN;
  CHECK(is_refused([&] { pl::calibrate(data); }));
}

/// Simulates a shaking head, and follows its footprint.
void localizing(const pl::RobotModel& robot, pl::Physics physics, pl::Correction correction) {
  pl::Simulator first({physics}, robot, {3, 1});
  pl::Simulator simulator(std::move(first));
  simulator = pl::Simulator({physics}, robot, {3, 1}, {{0, 0, 0}, joints(0, 0), nullptr});
  pl::Localizer unused(simulator.true_head_from_device());
  pl::Localizer localizer(std::move(unused));
  localizer = pl::Localizer(simulator.true_head_from_device(), {correction});
  CHECK(!localizer.estimate(0));
  localizer.set_floor(simulator.floor_plane());
  const std::int64_t first_tick = simulator.tick();
  for (int i = 0; i < 300; ++i) {
    simulator.step(joints(0.5 * std::sin(0.03 * i), 0.3 * std::sin(0.02 * i)), {0, 0});
    localizer.add_head(simulator.time(), robot.foot_from_head(simulator.encoders()));
    localizer.add_odometry(simulator.time(), simulator.odometry());
    if (const std::optional<pl::StampedPose> device = simulator.device_pose())
      localizer.add_device(device->time, device->pose);
    localizer.add_floor_reading(simulator.floor_reading());
  }
  CHECK(simulator.tick() == first_tick + 300 && near(simulator.time(), 3, 0.1) && !simulator.touches_wall());
  CHECK(simulator.floor_reading(1).point_in_device != simulator.floor_reading(2).point_in_device);
  CHECK(near(simulator.true_world_from_device(),
             simulator.true_world_from_foot() * robot.foot_from_head(simulator.true_joints()) *
                 simulator.true_head_from_device(),
             0.01));
  const std::optional<pl::FootEstimate> foot = localizer.estimate(simulator.time());
  CHECK(foot &&
        near(foot->map_from_foot, simulator.true_map_from_world() * simulator.true_world_from_foot(), 0.2));
  CHECK(is_refused([] { const pl::Localizer refused(at_x(NAN)); }));
}

void files(const pl::RobotModel& robot, const Path& folder) {
  CHECK(pl::version().starts_with("1."));
  pl::write_poses(folder / "poses.tum", {{1, at_x(1)}, {2, mount()}, {3, at_x(3)}});
  CHECK(near(pl::read_poses(folder / "poses.tum").poses.at(1).pose, mount()));
  std::ofstream(folder / "stamps.tum") << "1000000000 0 0 0 0 0 0 1\n2000000000 1 0 0 0 0 0 1\n";
  for (const auto& [unit, seconds] : {std::pair{pl::TimeUnit::kSeconds, 1e9},
                                      {pl::TimeUnit::kMilliseconds, 1e6},
                                      {pl::TimeUnit::kMicroseconds, 1e3},
                                      {pl::TimeUnit::kNanoseconds, 1}})
    CHECK(near(pl::read_poses(folder / "stamps.tum", {unit}).poses.at(0).time, seconds));
  std::ofstream(folder / "kitti.txt") << "1 0 0 1 0 1 0 0 0 0 1 0\n1 0 0 2 0 1 0 0 0 0 1 0\n";
  std::ofstream(folder / "clock.txt") << "5\n6\n";
  CHECK(near(pl::read_poses(folder / "kitti.txt", {std::nullopt, folder / "clock.txt"}).poses.at(1).time, 6));
  std::ofstream(folder / "floor.txt") << "1 0 0 -1\n2 0 0 -1.5\n";
  CHECK(near(pl::read_floor_readings(folder / "floor.txt").readings.at(1).point_in_device.z(), -1.5));
  CHECK(pl::read_floor_readings(folder / "floor.txt", pl::TimeUnit::kSeconds).readings.size() == 2);
  std::ofstream(folder / "joints.csv") << "t,pan,tilt\n1,0,0\n2,0.5,0.25\n";
  CHECK(near(pl::read_joint_log(folder / "joints.csv", robot).poses.at(1).pose,
             robot.foot_from_head(joints(0.5, 0.25))));
  CHECK(pl::read_joint_log(folder / "joints.csv", robot, pl::TimeUnit::kSeconds).poses.size() == 2);
  for (const char* name : {"mount.json", "mount.yaml", "mount.yml"}) {
    pl::write_calibration(folder / name, {mount(), pl::Matrix6::Identity(), 0.25});
    const pl::Calibration read = pl::read_calibration(folder / name);
    CHECK(near(read.head_from_device, mount()) && near(read.time_offset, 0.25));
  }
  CHECK(is_refused([&] { pl::read_poses(folder / "absent.tum"); }));
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) throw pl::InputError("usage: library URDF SCRATCH_FOLDER");
  value_types();
  geometry();
  robot_model();
  calibration_structs();
  plan_structs();
  localizer_structs();
  file_structs();
  simulator_structs();

  const pl::RobotModel robot = pl::read_urdf(argv[1]);
  CHECK(robot.chain.size() == 2 && pl::read_urdf(argv[1], "neck").chain.size() == 1);
  calibrating(robot);
  localizing(robot, pl::Physics::kBullet, pl::Correction::kBest);
  for (const auto correction :
       {pl::Correction::kBest, pl::Correction::kDevicePivot, pl::Correction::kDevicePivotYaw,
        pl::Correction::kHeadPivot, pl::Correction::kNone})
    localizing(robot, pl::Physics::kKinematic, correction);
  std::filesystem::create_directories(argv[2]);
  files(robot, argv[2]);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
