#include "calibration/noise/rig_noise.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "io/recordings/pose_conventions.hpp"
#include "support/matchers.hpp"
#include "support/synthetic.hpp"
#include "support/workspace.hpp"

// The fit of a rig's noise: on the simulator's recordings, whose levels are known, and on real ones.

namespace plumbline {
namespace {

using Keys = std::map<std::string, double>;

/// The fit under the names of the scenario's keys.
Keys keys_of(const RigNoise& noise) {
  const OdometryLevels odometry = noise.odometry.value_or(OdometryLevels{});
  return {{"device.rate", noise.device_rate},
          {"noise.joint_rate", noise.robot_rate},
          {"noise.device_position", noise.position.white.value},
          {"noise.device_orientation", noise.orientation.white.value},
          {"noise.device_wander_position", noise.position.wander.value},
          {"noise.device_wander_orientation", noise.orientation.wander.value},
          {"noise.device_wander_time", noise.wander_time.value},
          {"noise.device_position_drift", noise.position.drift.value},
          {"noise.device_orientation_drift", noise.orientation.drift.value},
          {"noise.device_jitter", noise.jitter.value},
          {"noise.device_dropout_rate", noise.dropout_rate.value},
          {"noise.device_dropout_duration", noise.dropout_duration.value},
          {"noise.device_jump_rate", noise.jump_rate.value},
          {"noise.device_jump_position", noise.jump_position.value},
          {"noise.device_jump_orientation", noise.jump_orientation.value},
          {"noise.device_scale_error", noise.scale_error.value},
          {"noise.odometry_gamma1", odometry.gamma.value},
          {"noise.odometry_gamma2", odometry.gamma.value},
          {"noise.odometry_bias", odometry.bias.value},
          {"noise.odometry_spread", odometry.spread.value}};
}

RigNoise fitted(const CalibrationData& data) {
  const RigNoiseSummary summary = fit_rig_noise(data, calibrate(data).calibration.value());
  EXPECT_EQ(summary.failure, "");
  return summary.noise.value();
}

/// Fits two minutes of the simulator with these keys, and expects each of them back within a quarter.
RigNoise expect_recovery(const std::string& robot, const Keys& keys, const std::string& others = "") {
  std::string command =
      "plumbline run stream --out run --set duration=120 --set physics=kinematic --set noise.joint_angle=0 "
      "--set robot=" +
      robot + " " + others;
  for (const auto& [key, value] : keys) command += fmt::format(" --set {}={}", key, value);
  const Workspace here;
  const ShellResult result = here.shell(command);
  EXPECT_TRUE(here.has("run/robot.tum")) << result.err;
  RigNoise noise =
      fitted({read_poses(here.path("run/robot.tum")).poses, read_poses(here.path("run/device.tum")).poses});
  std::string line = testing::UnitTest::GetInstance()->current_test_info()->name();
  for (const auto& [key, value] : keys_of(noise)) {
    const std::string name = key.substr(key.find('_') + 1);
    if (keys.contains(key)) {
      EXPECT_NEAR(value / keys.at(key), 1, 0.25) << key;
      line += fmt::format(", {} {:+.0f} %", name, 100 * (value / keys.at(key) - 1));
    } else if (value != 0 && value != 1) {
      line += fmt::format(", ({} {:.3g})", name, value);
    }
  }
  fmt::print("{}\n", line);
  return noise;
}

TEST(RigNoise, WhiteNoiseAndNothingElse) {
  const RigNoise noise = expect_recovery(
      "pepper", {{"noise.device_position", 0.002}, {"noise.device_orientation", 0.004}, {"device.rate", 60}});
  for (const Fitted& absent : {noise.position.wander, noise.position.drift, noise.orientation.wander,
                               noise.orientation.drift, noise.jitter, noise.jump_position}) {
    EXPECT_EQ(absent.value, 0);
    EXPECT_FALSE(absent.determined);
  }
  EXPECT_FALSE(noise.odometry);
}

TEST(RigNoise, Wander) {
  expect_recovery("pepper", {{"noise.device_position", 0.007},
                             {"noise.device_orientation", 0.008},
                             {"noise.device_wander_position", 0.008},
                             {"noise.device_wander_orientation", 0.009},
                             {"noise.device_wander_time", 0.5},
                             {"device.rate", 25}});
}

TEST(RigNoise, SlowWander) {
  expect_recovery("pepper", {{"noise.device_position", 0.0006},
                             {"noise.device_orientation", 0.0025},
                             {"noise.device_wander_position", 0.002},
                             {"noise.device_wander_orientation", 0.004},
                             {"noise.device_wander_time", 1.5}});
}

TEST(RigNoise, Drift) {
  expect_recovery("pepper", {{"noise.device_position", 0.0003},
                             {"noise.device_orientation", 0.0002},
                             {"noise.device_position_drift", 0.003},
                             {"noise.device_orientation_drift", 0.001}});
}

TEST(RigNoise, WanderAndDriftAtOnce) {
  expect_recovery("pepper", {{"noise.device_position", 0.001},
                             {"noise.device_orientation", 0.002},
                             {"noise.device_wander_position", 0.003},
                             {"noise.device_wander_orientation", 0.005},
                             {"noise.device_wander_time", 0.2},
                             {"noise.device_position_drift", 0.003},
                             {"noise.device_orientation_drift", 0.005}});
}

TEST(RigNoise, JitterWithSlowJointsAndClocksThatDriftApart) {
  expect_recovery("pepper",
                  {{"noise.device_position", 0.0003},
                   {"noise.device_orientation", 0.001},
                   {"noise.device_jitter", 0.005},
                   {"noise.joint_rate", 30},
                   {"device.rate", 72}},
                  "--set noise.clock_drift=5e-5 --set noise.device_latency=0.03");
}

TEST(RigNoise, OrientationDoesNotLeakIntoPosition) {
  const RigNoise noise =
      expect_recovery("pepper", {{"noise.device_position", 0.0002}, {"noise.device_orientation", 0.02}});
  EXPECT_LT(noise.position.wander.value + noise.position.drift.value, 0.0001);
}

TEST(RigNoise, JumpsAndDropoutsStayOutOfTheLevels) {
  const RigNoise noise = expect_recovery("pepper", {{"noise.device_position", 0.001},
                                                    {"noise.device_orientation", 0.002},
                                                    {"noise.device_dropout_rate", 0.5},
                                                    {"noise.device_dropout_duration", 0.2},
                                                    {"noise.device_jump_rate", 0.5},
                                                    {"noise.device_jump_position", 0.08},
                                                    {"noise.device_jump_orientation", 0.04}});
  EXPECT_LT(noise.position.drift.value, 0.001);
}

TEST(RigNoise, RoverWithThePapersOdometry) {
  const RigNoise noise = expect_recovery("rover", {{"noise.device_position", 0.002},
                                                   {"noise.device_orientation", 0.004},
                                                   {"noise.odometry_gamma1", 0.04},
                                                   {"noise.odometry_gamma2", 0.04}});
  EXPECT_NEAR(noise.odometry.value().bias.value, 0.985, 0.015 / 4);
}

TEST(RigNoise, RoverThatSlipsUnderADeviceOutOfScale) {
  const RigNoise noise = expect_recovery("rover",
                                         {{"noise.device_position", 0.0005},
                                          {"noise.device_orientation", 0.001},
                                          {"noise.device_scale_error", 0.02},
                                          {"noise.odometry_gamma1", 0.01},
                                          {"noise.odometry_gamma2", 0.01},
                                          {"noise.odometry_spread", 0.15}},
                                         "--set noise.odometry_bias=0.975");
  EXPECT_NEAR(noise.odometry.value().bias.value, 0.975, 0.025 / 4);
}

TEST(RigNoise, SaysWhatToRecord) {
  Dice dice(1);
  const PosePath path = waving_path(dice);
  const auto failure = [&](const PosePath& moves, double duration) {
    const RigNoiseSummary summary = fit_rig_noise(streams_along(dice, moves, {}, {.duration = duration}), {});
    EXPECT_FALSE(summary.noise);
    EXPECT_THAT(summary.failure, HasSubstr("Record a minute"));
    return summary.failure;
  };
  EXPECT_THAT(failure(path, 6), HasSubstr("too short"));
  EXPECT_THAT(failure([&](double time) { return path(std::min(time, 2.0)); }, 60), HasSubstr("too still"));
  EXPECT_THAT(failure([](double) { return Pose{}; }, 60), HasSubstr("both move"));
  EXPECT_FALSE(fit_rig_noise({}, {}).noise);
  EXPECT_TRUE(disagreement_of({}, {}).variogram.empty());
}

TEST(RigNoise, WildPosesAreNeitherNoiseNorJumps) {
  Dice dice(3);
  CalibrationData data = streams_along(dice, waving_path(dice), dice.pose(0.3), {});
  for (size_t i = 0; i < data.map_from_device.size(); i += 37)
    data.map_from_device[i].pose = dice.disturbed(data.map_from_device[i].pose, 0.2, 0.2);
  const RigNoise noise = fitted(data);
  EXPECT_NEAR(noise.position.white.value, 0.001, 0.0001);
  EXPECT_EQ(noise.jump_rate.value, 0);
}

/// The levels must give back the median misfit of rotation over a second, where no lever acts.
void expect_real_misfit(const std::string& robot, const std::string& device, bool unity = false) {
  const CalibrationData data{read_poses(dataset("poses/" + robot)).poses,
                             converted(read_poses(dataset("poses/" + device)), {.unity = unity}).poses};
  const Calibration calibration = calibrate(data).calibration.value();
  const RigNoise noise = fit_rig_noise(data, calibration).noise.value();
  std::string line = device;
  for (const auto& [key, value] : keys_of(noise)) {
    if (value != 0) line += fmt::format(", {} {:.2g}", key.substr(key.find('_') + 1), value);
  }
  const auto sigma_over_a_second = [&](const ErrorLevels& levels) {
    const double renewed = 1 - std::exp(-1 / noise.wander_time.value);
    return std::hypot(std::sqrt(2) * levels.white.value, std::sqrt(2 * renewed) * levels.wander.value,
                      levels.drift.value);
  };
  int found = 0;
  for (const Disagreement::Point& point : disagreement_of(data, calibration).variogram) {
    if (std::abs(point.seconds - 1) > 1e-6) continue;
    ++found;
    // The medians of a normal error's size on one, two and three axes. The one wheeled rig has a 2D lidar.
    const double turns =
        (noise.odometry ? 0.674 : 1.538) * sigma_over_a_second(noise.orientation) / point.rotation;
    const double shifts =
        (noise.odometry ? 1.177 : 1.538) * sigma_over_a_second(noise.position) / point.translation;
    fmt::print("{}; fitted over real: rotation {:.2f}, translation {:.2f}\n", line, turns, shifts);
    EXPECT_LT(std::abs(std::log(turns)), std::log(1.6)) << device;
  }
  EXPECT_EQ(found, 1);
}

TEST(RigNoise, RealRigs) {
  REQUIRE_DATASETS();
  expect_real_misfit("arm-headset/calib_tool.csv", "arm-headset/calib_unity.csv", true);
  expect_real_misfit("head-motion/robot.tum", "head-motion/device.tum");
  expect_real_misfit("vicon-camera/vicon.csv", "vicon-camera/camera.csv");
  expect_real_misfit("three-tangos/caligula.csv", "three-tangos/mars.csv");
  expect_real_misfit("wheel-lidar/s1/wheel_only.txt", "wheel-lidar/s1/lidar_only.txt");
}

}  // namespace
}  // namespace plumbline
