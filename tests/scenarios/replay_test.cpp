#include <fmt/format.h>

#include <functional>

#include "engine/recorded_run.hpp"
#include "geometry/smoothing.hpp"
#include "io/recordings/recordings.hpp"
#include "sim/random.hpp"
#include "support/matchers.hpp"

namespace plumbline {
namespace {

using Path = std::function<Pose(double)>;
using Settings = std::vector<std::string>;

constexpr double kEpoch = 1.7e9;  // s

Pose waving(double t) {
  return {rotation_exp({0.5 * std::sin(2.1 * t), 0.4 * std::sin(3.3 * t), 0.8 * std::sin(1.3 * t)}),
          {0.3 * std::sin(1.7 * t), 0.2 * std::sin(2.9 * t), 1 + 0.1 * std::sin(4.1 * t)}};
}

/// A base that weaves, with a tilted head far ahead of its axle.
Trajectory driven(const Pose& world_from_floor) {
  const Pose foot_from_head{rotation_exp({0.2, -0.4, 1}), {0.5, 0.1, 0.7}};
  Trajectory poses;
  PlanarPose foot;
  for (int i = 0; i <= 1000; ++i) {
    const double t = i / 50.0;
    poses.push_back({t, world_from_floor * to_pose(foot) * foot_from_head});
    foot = advance(foot, (0.8 + 0.5 * std::sin(0.9 * t)) / 50,
                   (std::sin(0.7 * t) + 0.5 * std::sin(1.9 * t)) / 50);
  }
  return poses;
}

Trajectory sampled(const Path& path, double rate, double seconds, double sigma = 0) {
  const NoiseStream draws({}, NoiseSource::kDevicePosition);
  Trajectory poses;
  for (int i = 0; i <= seconds * rate; ++i) {
    const Pose noise{rotation_exp(sigma * draws.normal3(i, 0)), sigma * draws.normal3(i, 1)};
    poses.push_back({kEpoch + i / rate, path(i / rate) * noise});
  }
  return poses;
}

/// The root mean square of the errors in m and in rad, between two times.
Vector2 error_of(const SmoothTrajectory& smooth, const Path& path, double from, double to) {
  constexpr int kProbes = 997;
  Vector2 squares = Vector2::Zero();
  for (int i = 0; i < kProbes; ++i) {
    const double t = from + (to - from) * i / kProbes;
    const Pose error = path(t).inverse() * smooth.at(kEpoch + t);
    squares += Vector2(error.translation.squaredNorm(), square(rotation_angle(error.rotation)));
  }
  return (squares / kProbes).cwiseSqrt();
}

Scenario replay_of(const Workspace& here, const Trajectory& poses, Settings settings = {}) {
  here.write("motion.tum", format_poses(poses));
  settings.push_back("motion.file=" + here.path("motion.tum").string());
  return Scenario(ScenarioSource::load("replay").with(settings));
}

Pose true_head(const Simulator& simulator) {
  return simulator.true_world_from_device() * simulator.true_head_from_device().inverse();
}

TEST(Smoothing, KeepsAPreciseArmsQuickMotion) {
  const Path shaking = [](double t) {
    return waving(t) * Pose{rotation_exp({0, 0, 0.05 * std::sin(2 * kPi * 3 * t)})};
  };
  const SmoothTrajectory smooth(sampled(shaking, 30, 20, 1e-5));
  EXPECT_LT(error_of(smooth, shaking, 0.5, 19.5).maxCoeff(), 2e-4);
}

TEST(Smoothing, TakesMostOfATrackersNoiseOut) {
  constexpr double kSigma = 0.005;
  const SmoothTrajectory smooth(sampled(waving, 100, 20, kSigma));
  EXPECT_LT(error_of(smooth, waving, 0, 20).maxCoeff(), 0.3 * std::sqrt(3) * kSigma);
}

TEST(Smoothing, PassesOverRepeatsStallsSpikesAndSigns) {
  Trajectory poses = sampled(waving, 100, 20, 1e-4);
  for (size_t i = 50; i + 50 < poses.size(); i += 100) {
    for (size_t k = 1; k <= 5; ++k) poses[i + k].pose = poses[i].pose;
    poses[i + 20].time = poses[i + 19].time;
    poses[i + 30].pose = poses[i + 30].pose * Pose{rotation_exp({3, 0, 0}), {1, 0, 0}};
    poses[i + 40].pose.rotation.coeffs() *= -1;
  }
  std::swap(poses[7], poses[700]);
  EXPECT_LT(error_of(SmoothTrajectory(poses), waving, 0, 20).maxCoeff(), 2e-4);
}

TEST(Smoothing, BridgesAGapWithoutRunningAway) {
  Trajectory poses = sampled(waving, 50, 60, 1e-3);
  poses.erase(poses.begin() + 500, poses.begin() + 2000);
  const SmoothTrajectory smooth(poses);
  EXPECT_NEAR(smooth.position().longest_gap(), 30, 0.1);
  EXPECT_LT(error_of(smooth, waving, 0, 9.9).maxCoeff(), 1e-3);
  for (int i = 100; i < 400; ++i)
    EXPECT_LT((smooth.at(kEpoch + i / 10.0).translation - Vector3::UnitZ()).norm(), 0.6);
}

TEST(Replay, AFreeBodyTumblesThroughThePolesWithoutAJump) {
  const Path tumbling = [](double t) {
    return Pose{rotation_exp({0, 0, 0.3 * t}) * rotation_exp({0, 2 * t, 0}), {500 + 20 * t, -300, -4}};
  };
  const Workspace here;
  const Scenario scenario =
      replay_of(here, sampled(tumbling, 100, 12), {"motion.start=2", "motion.duration=8"});
  const auto experiment = scenario.setup().start({});
  const Simulator& simulator = experiment->simulator();
  while (!experiment->finished()) {
    const JointVector before = simulator.true_joints();
    experiment->step();
    ASSERT_THAT(true_head(simulator), IsNearPose(tumbling(2 + simulator.time()), 1e-4, 1e-4));
    ASSERT_LT((simulator.true_joints() - before).tail<4>().cwiseAbs().maxCoeff(), 0.2) << simulator.time();
  }
  EXPECT_DOUBLE_EQ(simulator.time(), 8);
}

TEST(Replay, GoesBackAndForthPastTheEndAndSaysSo) {
  const Workspace here;
  const Scenario scenario =
      replay_of(here, sampled(waving, 50, 10), {"motion.start=4", "motion.duration=15"});
  ASSERT_THAT(scenario.schema().warnings(), SizeIs(1));
  EXPECT_THAT(scenario.schema().warnings()[0].text, HasSubstr("forwards and backwards"));
  const auto experiment = scenario.setup().start({});
  for (const auto& [tick, recorded] : {std::pair(500, 9), {800, 8}, {1500, 7}}) {
    while (experiment->simulator().tick() < tick) experiment->step();
    EXPECT_THAT(true_head(experiment->simulator()), IsNearPose(waving(recorded), 1e-4, 1e-4)) << tick;
  }
  EXPECT_TRUE(experiment->finished());
  EXPECT_LT(experiment->outcome().metrics.at(0), 0.003);
}

TEST(Replay, TheDevicesScaleErrorActsOnAFreeBody) {
  const Workspace here;
  const Scenario scenario =
      replay_of(here, sampled(waving, 50, 3),
                {"noise.only=device_drift", "noise.device_scale_error=0.1", "device.rate=100"});
  const auto experiment = scenario.setup().start({});
  const Simulator& simulator = experiment->simulator();
  const auto reported = [&] { return simulator.device_pose().value_or(StampedPose{}).pose.translation; };
  const Vector3 first = simulator.true_world_from_device().translation;
  const Vector3 first_reported = reported();
  while (!experiment->finished()) experiment->step();
  const double scale =
      (reported() - first_reported).norm() / (simulator.true_world_from_device().translation - first).norm();
  EXPECT_NEAR(std::abs(scale - 1), 0.1, 1e-6);
}

TEST(Replay, WheelsDriveThePathWithAnyAxisUpAndAreScoredWithoutTheHeight) {
  for (const Pose& world_from_floor : {Pose{}, Pose{rotation_exp({kPi / 2, 0, 0}), {3, 4, 5}}}) {
    const Workspace here;
    const Trajectory poses = driven(world_from_floor);
    const Scenario exact = replay_of(here, poses, {"motion.kind=wheels", "noise.only=device_position"});
    const Pose foot_from_head = exact.setup().robot().foot_from_head({});
    EXPECT_NEAR(foot_from_head.translation.x(), 0.5, 0.01);
    const auto experiment = exact.setup().start({});
    while (!experiment->finished()) experiment->step();
    EXPECT_THAT(foot_from_head.inverse() * true_head(experiment->simulator()),
                IsNearPose(poses.front().pose.inverse() * poses.back().pose, 0.002, 0.001));
    const Outcome outcome = experiment->outcome();
    ASSERT_EQ(outcome.failure, "");
    EXPECT_LT(outcome.metrics.at(0), 0.003);
  }
}

TEST(Replay, TheOdometrysKeysActOnWheels) {
  const Workspace here;
  const Scenario scenario =
      replay_of(here, driven({}), {"motion.kind=wheels", "noise.odometry_bias=0.9", "motion.duration=1"});
  const auto experiment = scenario.setup().start({});
  while (!experiment->finished()) experiment->step();
  const Simulator& simulator = experiment->simulator();
  EXPECT_NEAR(simulator.true_world_from_foot().translation.norm() / simulator.odometry().position().norm(),
              0.9, 0.01);
}

TEST(Replay, ARobotRepeatsItsOwnRunInEitherPlant) {
  const Workspace here;
  ASSERT_TRUE(ends_with(here.shell("plumbline run whole_body --set physics=kinematic --set duration=6 --set "
                                   "noise.only=joint_angle --out was"),
                        0));
  const Scenario original(
      ScenarioSource::load("whole_body").with({"physics=kinematic", "noise.only=joint_angle"}));
  const auto was = original.setup().start({});
  while (was->simulator().tick() < 501) was->step();  // Its logs begin at the first tick.
  const std::string folder = here.path("was").string();
  for (const std::string physics : {"kinematic", "bullet"}) {
    const Scenario scenario(ScenarioSource::load("replay").with(
        {"physics=" + physics, "robot=pepper", "motion.kind=wheels", "motion.duration=5",
         "noise.only=joint_angle", "motion.file=" + folder + "/robot.tum",
         "motion.joints=" + folder + "/run.mcap:/joint_states"}));
    const auto again = scenario.setup().start({});
    while (!again->finished()) again->step();
    EXPECT_THAT(true_head(again->simulator()), IsNearPose(true_head(was->simulator()), 0.03, 0.03))
        << physics;
  }
}

TEST(Replay, CorrectionsAreScoredOnAJointLog) {
  const Workspace here;
  std::string log = "t,hip_pitch,hip_roll,head_yaw,head_pitch\n";
  for (int i = 0; i <= 400; ++i) log += fmt::format("{},0,0,{},0\n", i / 50.0, 0.5 * std::sin(i / 50.0));
  here.write("joints.csv", log);
  const Scenario scenario(ScenarioSource::load("head_shake")
                              .with({"physics=kinematic", "duration=3", "motion.start=1",
                                     "motion.joints=" + here.path("joints.csv").string()}));
  const RecordedRun run = record_run(scenario, {}, Recording::kEndOnly);
  ASSERT_EQ(run.outcome.failure, "");
  EXPECT_NEAR(run.scene.joints[2], 0.5 * std::sin(4), 1e-4);
  EXPECT_NEAR(run.scene.joints[3], 0, 1e-9);
}

TEST(Replay, BadInputNamesTheRemedy) {
  const Workspace here;
  const auto error = [&](const Trajectory& poses, const Settings& settings) {
    return input_error([&] { replay_of(here, poses, settings); });
  };
  Trajectory poses = sampled(waving, 30, 5);
  EXPECT_THAT(error(poses, {"motion.start=9"}), HasSubstr("'motion.start'"));
  EXPECT_THAT(error(poses, {"robot=pepper"}), HasSubstr("'motion.joints'"));
  EXPECT_THAT(error(poses, {"motion.joints=joints.csv"}), HasSubstr("Set 'robot'"));
  EXPECT_THAT(error(poses, {"motion.kind=wheels"}), HasSubstr("leaves its plane"));
  EXPECT_THAT(error(sampled(waving, 1, 4), {}),
              AllOf(HasSubstr("motion.tum"), HasSubstr("Record for longer")));
  poses.back().time += 1e5;
  EXPECT_THAT(error(poses, {}), HasSubstr("wrong stamps"));
}

TEST(Replay, ASweepNeverResumesSilentlyOnAChangedRecording) {
  const Workspace here;
  std::filesystem::create_directory(here.path("rig"));
  here.write("rig/scenario.yaml", "format: 1\nexperiment: replay\n");
  for (const std::string name : {"a.tum", "b.tum"})
    here.write("rig/" + name, format_poses(sampled(waving, 30, 6)));
  const std::string sweep =
      "plumbline sweep rig/scenario.yaml --vary motion.file=a.tum,b.tum --trials 2 --jobs 1 --out out "
      "--resume";
  ASSERT_TRUE(ends_with(here.shell(sweep), 0));
  const std::string rows = here.read("out/trials.csv");
  EXPECT_THAT(here.shell(sweep).err, Not(HasSubstr("changed")));
  here.write("rig/b.tum", format_poses(sampled(waving, 30, 7)));
  EXPECT_TRUE(ends_with(here.shell(sweep), 0, {"b.tum has changed", "2 of its 4"}));
  EXPECT_NE(here.read("out/trials.csv"), rows);
  here.write("rig/a.tum", format_poses(sampled(waving, 30, 7)));
  EXPECT_TRUE(ends_with(here.shell(sweep), 2, {"motion.file"}));
}

}  // namespace
}  // namespace plumbline
