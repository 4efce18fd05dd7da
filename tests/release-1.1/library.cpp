// A program written for what release 1.1 added. Every later 1.x must build and pass it unchanged, so never
// edit this folder. Usage: library URDF FOLDER_OF_THIS_FILE

#include <iostream>
#include <plumbline/files.hpp>
#include <plumbline/localizer.hpp>
#include <plumbline/simulator.hpp>

#define CHECK(...) check(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __LINE__)

namespace {

namespace pl = plumbline;
using pl::Vector3;

void check(bool holds, const char* text, int line) {
  if (!holds) throw std::logic_error("line " + std::to_string(line) + ": " + text);
}

/// Whether the members stand in this order in their struct, as a positional initialiser needs.
template <typename... Members>
bool in_order(const Members&... members) {
  const std::vector<const void*> places{&members...};
  return std::is_sorted(places.begin(), places.end(), std::less<>());
}

void calibration_structs() {
  const pl::RecordingConventions mended{0.001, true, false, true, "t,x"};
  CHECK(mended.scale == 0.001 && mended.left_handed && !mended.w_first && mended.inverted &&
        mended.columns == "t,x");
  const pl::AlternativeMount other{{pl::Quaternion::Identity(), {1, 0, 0}}, "if"};
  CHECK(other.head_from_device.translation.x() == 1 && other.condition == "if");
  const pl::Calibration found;
  CHECK(in_order(found.warnings, found.robot_mended, found.device_mended, found.alternatives,
                 found.translation_rms, found.rotation_rms, found.clock_drift, found.robot_filter));
  const pl::CalibrationDiagnostics::Residual move{0, 0, 0, 0, false, Vector3::UnitX(), Vector3::UnitY()};
  CHECK(move.translation_by_axis.x() == 1 && move.rotation_by_axis.y() == 1);
}

void robot_structs() {
  const pl::Mesh mesh{{Eigen::Vector3f::UnitX()}, {{0, 0, 0}, {0, 0, 0}}, {3, 0, 0}};
  CHECK(mesh.vertices.size() == 1 && mesh.triangles.size() == 2 && mesh.color[0] == 3);
  const pl::Joint joint{"", pl::Joint::Kind::kRevolute, {}, Vector3::UnitZ(), 0, 0, 0, 0, 1, 2, 3, 4};
  CHECK(joint.held == 1 && joint.leader == 2 && joint.multiplier == 3 && joint.offset == 4);
  const pl::Link link{"",        -1,  {}, 0, Vector3::Zero(), pl::Matrix3::Zero(), {}, {}, {pl::Hull(2)},
                      {nullptr}, true};
  CHECK(link.collision_hulls[0].size() == 2 && link.visual_meshes.size() == 1 && link.lacks_mesh);
  for (const auto kind : {pl::Roller::Kind::kDriven, pl::Roller::Kind::kOmni, pl::Roller::Kind::kCaster}) {
    const pl::Roller roller{1, kind, 2};
    CHECK(roller.link == 1 && roller.kind == kind && roller.radius == 2);
  }
  for (const auto kind :
       {pl::BaseKind::kFixed, pl::BaseKind::kDifferential, pl::BaseKind::kSkid, pl::BaseKind::kHolonomic}) {
    const pl::RobotModel robot{"", {}, 0, {}, std::nullopt, kind, {pl::Roller{}}, "foot", {"guess"}};
    CHECK(robot.base_kind() == kind && robot.drives() == (kind != pl::BaseKind::kFixed));
    CHECK(robot.rollers.size() == 1 && robot.foot_link == "foot" && robot.warnings[0] == "guess");
  }
}

void simulating(const pl::RobotModel& robot) {
  pl::SimulatorSettings settings{pl::Physics::kKinematic};
  const pl::NoiseSettings& noise = settings.noise;
  CHECK(in_order(noise.odometry_spread, noise.joint_rate, noise.joint_stall_rate, noise.joint_stall_duration,
                 noise.joint_backlash, noise.device_jitter, noise.device_stall_rate,
                 noise.device_stall_duration, noise.device_wander_position, noise.device_wander_orientation,
                 noise.device_wander_time, noise.clock_drift, settings.motor_strength));
  pl::Simulator simulator(settings, robot, {});
  const pl::JointVector turned = robot.rest_joints().array() + 0.25;
  simulator.hold(turned, 200);
  simulator.step(turned, {}, 0);
  CHECK(simulator.tick() == 201 && simulator.encoders_report());
  CHECK(!simulator.has_fallen() && simulator.warnings().empty());
  CHECK(robot.joint_position(robot.chain[0], turned) == turned[0]);

  pl::Localizer localizer(simulator.true_head_from_device(), {}, "head_pivot");
  localizer.add_head(0, robot.foot_from_head(turned));
  localizer.add_device(0, simulator.true_world_from_device());
  const pl::FootEstimate foot = localizer.estimate(0).value();
  CHECK(foot.map_from_foot.translation.norm() < 0.01);
  CHECK(in_order(foot.jumps, foot.position_sigma, foot.heading_sigma, foot.lag_filter, foot.runaway));
}

void files(const std::filesystem::path& folder) {
  const pl::PoseFileOptions options{std::nullopt, std::nullopt, "t,x,y,z,qx,qy,qz,qw"};
  CHECK(options.columns.starts_with("t,"));
  const pl::PoseLog log = pl::read_poses(folder / "run.mcap:/tf:odom.head");
  CHECK(log.fixed_frame == "odom" && log.moving_frame == "head" && log.poses.size() > 1);
  CHECK(in_order(log.warnings, log.fixed_frame, log.moving_frame));
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) throw pl::InputError("usage: library URDF FOLDER_OF_THIS_FILE");
  calibration_structs();
  robot_structs();
  simulating(pl::read_urdf(argv[1]));
  files(argv[2]);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
