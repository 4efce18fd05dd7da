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

constexpr NoiseSettings kExact{.joint_angle = 0, .device_position = 0, .device_orientation = 0};
constexpr double kRampSpeed = 0.002;  ///< rad/s

/// Turns the head steadily for 600 s, so that an angle tells when it was measured.
void ramp_head(const NoiseSettings& noise, const std::function<void(const Simulator&)>& look) {
  SimulatorSettings settings = kinematic();
  settings.noise = noise;
  Simulator simulator(settings, pepper(), {11, 0});
  JointVector targets = pepper().rest_joints();
  for (int tick = 1; tick <= 60000; ++tick) {
    targets[2] = kRampSpeed * tick / 100;
    simulator.step(targets, {});
    if (tick > 100) look(simulator);
  }
}

double joint_age(const Simulator& at) { return (at.true_joints()[2] - at.encoders()[2]) / kRampSpeed; }
double device_age(const Simulator& at) { return -rotation_log(device_error(at).rotation).z() / kRampSpeed; }

TEST(RoughSensors, AreExactWhenOff) {
  NoiseSettings noise = kExact;
  noise.joint_stall_duration = noise.device_stall_duration = noise.device_wander_time = 5;
  int faults = 0;
  ramp_head(noise, [&](const Simulator& at) {
    const bool exact = at.encoders_report() && at.encoders() == at.true_joints() &&
                       at.device_pose()->time == at.time() && std::abs(device_age(at)) < 1e-9 &&
                       device_error(at).translation.norm() < 1e-12;
    faults += exact ? 0 : 1;
  });
  EXPECT_EQ(faults, 0);
}

TEST(RoughSensors, EncodersHoldTheirReadingBetweenFrames) {
  NoiseSettings noise = kExact;
  noise.joint_rate = 30;
  int reports = 0;
  double reported_at = 1;
  double worst = 0;
  ramp_head(noise, [&](const Simulator& at) {
    if (at.encoders_report()) {
      ++reports;
      reported_at = at.time();
    }
    worst = std::max(worst, std::abs(joint_age(at) - (at.time() - reported_at)));
  });
  EXPECT_EQ(reports, 599 * 30);
  EXPECT_LT(worst, 1e-9);
}

TEST(RoughSensors, EachStreamStallsAloneUnderFreshStamps) {
  for (const bool joints : {true, false}) {
    NoiseSettings noise = kExact;
    (joints ? noise.joint_stall_rate : noise.device_stall_rate) = 0.5;
    (joints ? noise.joint_stall_duration : noise.device_stall_duration) = 0.1;
    std::vector<double> lengths;
    double last_age = 0;
    int faults = 0;
    ramp_head(noise, [&](const Simulator& at) {
      const double age = joints ? joint_age(at) : device_age(at);
      const double other = joints ? device_age(at) : joint_age(at);
      if (age < 1e-6 && last_age > 1e-6) lengths.push_back(last_age);
      last_age = age;
      faults += std::abs(other) < 1e-6 && at.encoders_report() && at.device_pose()->time == at.time() ? 0 : 1;
    });
    EXPECT_EQ(faults, 0);
    // Of 300, a tenth are shorter than half a tick or run into another.
    EXPECT_NEAR(lengths.size(), 270, 50);
    EXPECT_NEAR(mean(lengths), 0.11, 0.02);
    EXPECT_NEAR(standard_deviation(lengths), 0.105, 0.03);
  }
}

TEST(RoughSensors, DeviceJitterLeavesTheMeanLatencyAlone) {
  for (const double latency : {0.0, 0.1}) {
    NoiseSettings noise = kExact;
    noise.device_jitter = 0.02;
    noise.device_latency = latency;
    std::vector<double> ages;
    ramp_head(noise, [&](const Simulator& at) { ages.push_back(device_age(at)); });
    EXPECT_NEAR(mean(ages), latency, 0.0004);
    EXPECT_NEAR(standard_deviation(ages), 0.02, 0.0004);
  }
}

TEST(RoughSensors, TheDevicesClockDrifts) {
  SimulatorSettings settings = kinematic();
  settings.noise.clock_drift = 2e-5;
  Simulator simulator(settings, pepper(), {});
  drive(simulator, pepper(), {}, 850);
  EXPECT_NEAR(simulator.device_pose()->time, 9.9998, 1e-12);
  EXPECT_EQ(simulator.floor_reading().time, simulator.device_pose()->time);
}

TEST(RoughSensors, BacklashLeavesTheLinkBehindItsEncoderEitherWay) {
  SimulatorSettings settings = kinematic();
  settings.noise = kExact;
  settings.noise.joint_backlash = 0.02;
  Simulator simulator(settings, pepper(), {});
  JointVector targets = pepper().rest_joints();
  for (const auto& [motor, link] : {std::pair(0.3, 0.29), {0.285, 0.29}, {0.1, 0.11}}) {
    targets[2] = motor;
    for (int tick = 0; tick < 50; ++tick) simulator.step(targets, {});
    EXPECT_NEAR(simulator.encoders()[2], motor, 1e-12);
    EXPECT_NEAR(simulator.true_joints()[2], link, 1e-12);
    EXPECT_NEAR(device_age(simulator), 0, 1e-9);
  }
}

TEST(RoughSensors, WanderIsCorrelatedAndLeavesTheWhiteDrawsAlone) {
  SimulatorSettings settings = kinematic();
  Simulator white(settings, pepper(), {13, 0});
  settings.noise.device_wander_position = 0.001;
  settings.noise.device_wander_orientation = 0.003;
  settings.noise.device_wander_time = 0.1;
  Simulator both(settings, pepper(), {13, 0});
  std::array<std::vector<double>, 2> in_sigmas;
  for (int tick = 0; tick < 50000; ++tick) {
    white.step(pepper().rest_joints(), {});
    both.step(pepper().rest_joints(), {});
    const Pose wander = white.device_pose()->pose.inverse() * both.device_pose()->pose;
    in_sigmas[0].push_back(wander.translation.x() / 0.001);
    in_sigmas[1].push_back(rotation_log(wander.rotation).y() / 0.003);
  }
  for (const std::vector<double>& values : in_sigmas) {
    std::vector<double> products;
    for (size_t i = 10; i < values.size(); ++i) products.push_back(values[i] * values[i - 10]);
    EXPECT_NEAR(standard_deviation(values), 1, 0.04);
    EXPECT_NEAR(mean(products), std::exp(-1), 0.06);
  }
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
