#include "plumbline/simulator.hpp"

#include "engine/shipped.hpp"
#include "geometry/statistics.hpp"
#include "io/robots/urdf_reader.hpp"
#include "plumbline/files.hpp"
#include "support/matchers.hpp"

namespace plumbline {
namespace {

const RobotModel& pepper() {
  static const RobotModel robot = read_urdf(kRobots.find("pepper"));
  return robot;
}

SimulatorSettings kinematic() { return {.physics = Physics::kKinematic}; }

/// Checks a quantity's mean and standard deviation over many ticks of a robot at rest.
void expect_noise(const SimulatorSettings& settings, double sigma,
                  const std::function<double(const Simulator&)>& error) {
  Simulator simulator(settings, pepper(), {7, 0});
  std::vector<double> errors(20000);
  for (double& value : errors) {
    simulator.step(pepper().rest_joints(), {});
    value = error(simulator);
  }
  EXPECT_NEAR(mean(errors), 0, 0.03 * sigma);
  EXPECT_NEAR(standard_deviation(errors), sigma, 0.03 * sigma);
}

Pose device_error(const Simulator& simulator) {
  return (simulator.true_map_from_world() * simulator.true_world_from_device()).inverse() *
         simulator.device_pose()->pose;
}

void drive(Simulator& simulator, const RobotModel& robot, BaseVelocity velocity, int ticks) {
  for (int i = 0; i < ticks + 150; ++i)
    simulator.step(robot.rest_joints(), i < ticks ? velocity : BaseVelocity{});
}

TEST(Sensors, HaveTheSpecifiedNoise) {
  SimulatorSettings settings = kinematic();
  settings.device.floor_refit_period = 0.01;
  for (int axis = 0; axis < 3; ++axis) {
    expect_noise(settings, 0.001, [&](const Simulator& at) { return at.encoders()[axis + 1]; });
    expect_noise(settings, 0.002, [&](const Simulator& at) { return device_error(at).translation[axis]; });
    expect_noise(settings, 0.004,
                 [&](const Simulator& at) { return rotation_log(device_error(at).rotation)[axis]; });
    expect_noise(settings, 0.02, [&](const Simulator& at) {
      return at.floor_reading().point_in_device[axis] + (axis == 2 ? 1.22 : 0);
    });
  }
  expect_noise(settings, 0.001, [](const Simulator& at) { return at.floor_plane().normal.x(); });
}

TEST(Sensors, EncodersLagJitterAndFilter) {
  const auto delays = [](double lag, double jitter, double filter) {
    SimulatorSettings settings = kinematic();
    settings.noise = {.joint_angle = 0, .joint_lag = lag, .joint_jitter = jitter, .joint_filter = filter};
    Simulator simulator(settings, pepper(), {});
    JointVector targets = pepper().rest_joints();
    std::vector<double> found;
    for (int tick = 1; tick <= 5000; ++tick) {
      targets[2] = 0.01 * tick / 100;
      simulator.step(targets, {});
      if (tick > 300) found.push_back((targets[2] - simulator.encoders()[2]) / 0.01);
    }
    return found;
  };
  EXPECT_NEAR(mean(delays(0.275, 0, 0)), 0.275, 1e-9);
  EXPECT_NEAR(mean(delays(0, 0, 0.1)), 0.1, 1e-9);
  EXPECT_NEAR(mean(delays(0.2, 0.02, 0)), 0.2, 0.001);
  EXPECT_NEAR(standard_deviation(delays(0.2, 0.02, 0)), 0.02, 0.001);
}

TEST(Sensors, OdometryFollowsEquation18) {
  Simulator simulator(kinematic(), pepper(), {3, 0});
  std::vector<double> reported;
  std::vector<double> ratios;
  for (int tick = 0; tick < 20000; ++tick) {
    const double odometry = simulator.odometry().x;
    const double truth = simulator.true_world_from_foot().translation.x();
    simulator.step(pepper().rest_joints(), {0.3, 0});
    if (tick < 200) continue;
    reported.push_back((simulator.odometry().x - odometry) * 100);
    ratios.push_back((simulator.true_world_from_foot().translation.x() - truth) * 100 / reported.back());
  }
  EXPECT_NEAR(mean(reported), 0.3, 0.001);
  EXPECT_NEAR(standard_deviation(reported), 0.3 * 0.04 * std::sqrt(2), 0.0005);
  EXPECT_NEAR(mean(ratios), 0.985, 0.0003);
  EXPECT_NEAR(standard_deviation(ratios), 0.01, 0.0003);
}

TEST(Sensors, OneNoiseLevelLeavesTheOtherDrawsAlone) {
  SimulatorSettings loud = kinematic();
  loud.noise.device_orientation = 0.1;
  const Simulator first(kinematic(), pepper(), {5, 9});
  const Simulator second(loud, pepper(), {5, 9});
  EXPECT_EQ(first.device_pose()->pose.translation, second.device_pose()->pose.translation);
  EXPECT_NE(first.device_pose()->pose.translation,
            Simulator(loud, pepper(), {5, 10}).device_pose()->pose.translation);
}

TEST(Device, HasItsOwnRateLatencyAndDropouts) {
  SimulatorSettings settings = kinematic();
  settings.device.rate = 30;
  settings.noise = {.device_position = 0, .device_orientation = 0, .device_latency = 0.05};
  const auto count_reports = [&] {
    Simulator simulator(settings, pepper(), {});
    std::vector<Pose> truths;
    int reports = 0;
    for (int tick = 0; tick < 20000; ++tick) {
      simulator.step(pepper().rest_joints(), {0.3, 0.2});
      truths.push_back(simulator.true_map_from_world() * simulator.true_world_from_device());
      const auto report = simulator.device_pose();
      reports += report ? 1 : 0;
      if (report && tick > 10 && tick < 100) {
        EXPECT_THAT(report->pose, IsNearPose(truths[tick - 5], 1e-9, 1e-9));
      }
    }
    return reports;
  };
  EXPECT_EQ(count_reports(), 6000);
  settings.noise.device_dropout_rate = 0.5;
  EXPECT_NEAR(count_reports(), 6000 * std::exp(-0.25), 350);
}

TEST(Device, DriftsJumpsAndCorrelatesAsSpecified) {
  const auto after_a_second = [](const NoiseSettings& noise,
                                 const std::function<double(const Pose&, const Pose&)>& measure) {
    SimulatorSettings settings = kinematic();
    settings.noise = noise;
    std::vector<double> values;
    for (std::uint32_t trial = 0; trial < 1500; ++trial) {
      Simulator simulator(settings, pepper(), {1, trial});
      const Pose exact = (simulator.true_map_from_world() * simulator.true_world_from_device()).inverse();
      const Pose before = exact * simulator.device_pose()->pose;
      for (int tick = 0; tick < 100; ++tick) simulator.step(pepper().rest_joints(), {});
      values.push_back(measure(before, exact * simulator.device_pose()->pose));
    }
    return mean(values);
  };
  const auto shift = [](const Pose& before, const Pose& after) {
    return (after.translation - before.translation).squaredNorm() / 3;
  };
  const auto twist = [](const Pose& before, const Pose& after) {
    return square(before.rotation.angularDistance(after.rotation)) / 3;
  };
  EXPECT_NEAR(after_a_second({.device_position = 0, .device_position_drift = 0.01}, shift), 1e-4, 1e-5);
  EXPECT_NEAR(after_a_second({.device_orientation = 0, .device_orientation_drift = 0.01}, twist), 1e-4, 1e-5);
  EXPECT_NEAR(after_a_second({.device_position = 0, .device_jump_rate = 2}, shift), 0.02, 0.002);
  EXPECT_NEAR(after_a_second({.device_position = 0.01, .device_correlation_time = 2}, shift),
              2e-4 * (1 - std::exp(-0.5)), 8e-6);
}

TEST(Bullet, BothRobotsDriveAndTurnAsOdometryOverstates) {
  for (const char* name : {"pepper", "rover"}) {
    const RobotModel robot = read_urdf(kRobots.find(name));
    Simulator simulator({}, robot, {});
    drive(simulator, robot, {0.3, 0}, 1000);
    EXPECT_NEAR(simulator.true_world_from_foot().translation.x() / simulator.odometry().x, 0.985, 0.003)
        << name;
    const Vector3 before = simulator.true_world_from_foot().translation;
    drive(simulator, robot, {0, 0.5}, 400);
    EXPECT_NEAR(to_planar(simulator.true_world_from_foot()).yaw / simulator.odometry().yaw, 0.985, 0.005)
        << name;
    EXPECT_LT((simulator.true_world_from_foot().translation - before).norm(), 0.003) << name;
  }
}

TEST(Bullet, WheelsNeedFrictionAndJointsKeepTheirLimits) {
  Simulator on_ice({.wheel_friction = 0}, pepper(), {});
  drive(on_ice, pepper(), {0.3, 0}, 300);
  EXPECT_LT(on_ice.true_world_from_foot().translation.norm(), 0.02);
  Simulator simulator({}, pepper(), {});
  JointVector targets = pepper().rest_joints();
  targets[3] = 2;
  for (int tick = 0; tick < 100; ++tick) simulator.step(targets, {});
  EXPECT_NEAR(simulator.true_joints()[3], 0.637, 0.002);
}

TEST(Bullet, DrivesABareUserRobotWithoutMassesOrCasters) {
  const RobotModel robot =
      parse_urdf({"cart.urdf", R"(<robot name="cart"><link name="body"/><link name="camera"/>
    <link name="l"><visual><geometry><cylinder radius="0.05" length="0.02"/></geometry></visual></link>
    <link name="r"><visual><geometry><cylinder radius="0.05" length="0.02"/></geometry></visual></link>
    <joint name="l" type="continuous"><parent link="body"/><child link="l"/><origin xyz="0.1 0.2 0" rpy="-1.5707963 0 0"/><axis xyz="0 0 1"/></joint>
    <joint name="r" type="continuous"><parent link="body"/><child link="r"/><origin xyz="0.1 -0.2 0" rpy="1.5707963 0 0"/><axis xyz="0 0 1"/></joint>
    <joint name="pole" type="fixed"><parent link="body"/><child link="camera"/><origin xyz="0 0 0.3"/></joint></robot>)"});
  EXPECT_THAT(robot.foot_from_head({}),
              IsNearPose(Pose{Quaternion::Identity(), {-0.1, 0, 0.35}}, 1e-9, 1e-9));
  Simulator simulator({}, robot, {});
  drive(simulator, robot, {0.3, 0}, 300);
  EXPECT_THAT(simulator.true_world_from_foot(), IsNearPose(to_pose({0.886, 0, 0}), 0.03, 0.03));
}

}  // namespace
}  // namespace plumbline
