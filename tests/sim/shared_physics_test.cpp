#include <gtest/gtest.h>

#include <array>
#include <bit>

#include "engine/shipped.hpp"
#include "experiments/calibration/calibration_setup.hpp"
#include "plumbline/files.hpp"
#include "sim/plants/plant_recordings.hpp"
#include "sweep/scheduler.hpp"
#include "sweep/sweep_results.hpp"

namespace plumbline {
namespace {

class SharedPhysics : public testing::Test {
 protected:
  void SetUp() override { store_.reset({}); }
  void TearDown() override { store_.reset({}); }

  /// Expects the same trials.csv with and without sharing. Returns how many shared runs needed physics.
  size_t simulated_runs_of(const std::string& scenario, const std::vector<std::string>& settings,
                           std::vector<Axis> axes, int jobs = 1) {
    const SweepPlan plan(ScenarioSource::load(scenario).with(settings), std::move(axes), 3, 1);
    const auto lines = [&](const PlantRecordings::Limits& limits) {
      store_.reset(limits);
      std::string text;
      Dealer dealer(plan, 0, [&](const FinishedBatch& batch) {
        text += batch.lines;
        for (const Outcome& outcome : batch.outcomes) EXPECT_EQ(outcome.failure, "");
      });
      work_on(plan, dealer, jobs);
      return text;
    };
    const std::string unshared = lines({.recordings = 0});
    EXPECT_GE(store_.simulated_runs(), plan.rows());
    EXPECT_EQ(lines({}), unshared) << scenario;
    return store_.simulated_runs();
  }

  PlantRecordings& store_ = PlantRecordings::shared();
  RobotModel robot_ = read_urdf(kRobots.find("pepper"));
};

void append(std::vector<std::uint64_t>& bits, const Eigen::VectorXd& values) {
  for (const double value : values) bits.push_back(std::bit_cast<std::uint64_t>(value));
}

void append(std::vector<std::uint64_t>& bits, const Pose& pose) {
  append(bits, pose.rotation.coeffs());
  append(bits, pose.translation);
}

/// The truth on each tick of a run that nods, and from the tick `fork` on drives too.
std::vector<std::uint64_t> motion_of(Plant& plant, int ticks, int fork) {
  std::vector<std::uint64_t> bits;
  for (int tick = 0; tick <= ticks; ++tick) {
    append(bits, plant.joints());
    append(bits, plant.state().world_from_foot);
    if (tick < ticks)
      plant.step(JointVector::Constant(plant.joints().size(), 0.005 * tick), {tick < fork ? 0 : 0.2, 0});
  }
  return bits;
}

void expect_as_bullet(const PlantSettings& settings, const RobotModel& robot, const SimulatorStart& start,
                      int ticks, int fork) {
  EXPECT_EQ(motion_of(*make_recorded_plant(settings, robot, start), ticks, fork),
            motion_of(*make_bullet_plant(settings, robot, start), ticks, fork));
}

TEST_F(SharedPhysics, SweepsSimulateEachMotionOnceAndKeepTheirBytes) {
  const Axis noise{"noise.joint_angle", {"0.001", "0.002"}};
  EXPECT_EQ(simulated_runs_of("two_way", {}, {noise}), 1);
  EXPECT_EQ(simulated_runs_of("planned_head", {"poses=5", "sensor_wait=0"}, {}), 1);
  EXPECT_EQ(simulated_runs_of("head_shake", {"duration=2"}, {{"noise.joint_lag", {"0", "0.2"}}}), 1);
  EXPECT_EQ(simulated_runs_of("head_shake", {"duration=1", "calibrate_first=true", "sensor_wait=0"}, {}), 2);
  EXPECT_EQ(simulated_runs_of("two_way", {"sensor_wait=0"},
                              {{"device.mass", {"0.2", "2"}}, {"motion.joint_speed", {"1", "2"}}}),
            4);
  EXPECT_LE(simulated_runs_of("two_way", {}, {noise}, 2), 2);
}

TEST_F(SharedPhysics, MotionsThatDependOnDrawsKeepTheirBytes) {
  EXPECT_EQ(simulated_runs_of("horizontal", {"sensor_wait=0"}, {}), 3);
  EXPECT_GT(simulated_runs_of("two_way", {"sensor_wait=0", "noise.device_dropout_rate=1"}, {}), 1);
}

TEST_F(SharedPhysics, RunsMayForkEndEarlyAndGoOnLonger) {
  const std::array<std::array<int, 3>, 9> runs{{{0, 0, 1},
                                                {30, 20, 2},
                                                {30, 10, 3},
                                                {30, 20, 3},
                                                {15, 10, 3},
                                                {40, 20, 4},
                                                {30, 0, 5},
                                                {30, 10, 5},
                                                {40, 20, 5}}};
  for (const auto& [ticks, fork, simulated_so_far] : runs) {
    expect_as_bullet(plant_settings({}), robot_, {}, ticks, fork);
    EXPECT_EQ(store_.simulated_runs(), simulated_so_far);
  }
}

TEST_F(SharedPhysics, AChangedWorldIsSimulatedAnew) {
  PlantSettings settings = plant_settings({});
  SimulatorStart start{.joints = robot_.rest_joints()};
  Link& head = robot_.links[robot_.chain.back()];
  size_t runs = 0;
  expect_as_bullet(settings, robot_, start, 10, 5);
  for (double* value :
       {&settings.rate, &settings.wheel_friction, &settings.device_mass, &settings.device_in_head.z(),
        &start.world_from_foot.yaw, &(*start.joints)[0], &head.mass, &head.inertia(2, 2),
        &head.centre_of_mass.x(), &head.joint.max_effort, &head.joint.upper,
        &head.joint.parent_from_joint.translation.z(), &robot_.wheels->radius}) {
    *value += 0.01;
    expect_as_bullet(settings, robot_, start, 10, 5);
    EXPECT_EQ(store_.simulated_runs(), ++runs + 1);
  }
}

TEST_F(SharedPhysics, MemoryIsBounded) {
  const PlantRecordings::Limits limits{.ticks = 16, .bytes = 50'000};
  store_.reset(limits);
  for (int fork = 0; fork < 20; ++fork) {
    expect_as_bullet(plant_settings({}), robot_, {}, 200, fork);
    EXPECT_GT(store_.bytes(), 0);
    EXPECT_LE(store_.bytes(), limits.bytes);
  }
}

TEST_F(SharedPhysics, HoldingEqualsSteppingWithEachNoiseSetting) {
  using Levels = std::array<double, sizeof(NoiseSettings) / sizeof(double)>;
  const auto readings = [&](const SimulatorSettings& settings, bool hold) {
    Simulator simulator(settings, robot_, {});
    std::vector<std::uint64_t> bits;
    for (const double angle : {0.2, -0.1}) {
      const JointVector targets = JointVector::Constant(std::ssize(robot_.chain), angle);
      for (int i = 0; i < 3; ++i) simulator.step(targets, {angle > 0 ? 0.1 : 0, 0});
      for (const int ticks : {0, 2, 25, 8}) {
        if (hold) simulator.hold(targets, ticks);
        for (int i = 0; i < ticks && !hold; ++i) simulator.step(targets, {});
        bits.push_back(simulator.tick());
        append(bits, simulator.encoders());
        append(bits, to_pose(simulator.odometry()));
        append(bits, simulator.true_world_from_device());
        append(bits, simulator.device_pose().value_or(StampedPose{}).pose);
      }
    }
    return bits;
  };
  for (const Physics physics : {Physics::kKinematic, Physics::kBullet}) {
    for (size_t i = 0; i < Levels().size(); ++i) {
      for (const double level : {0.05, 20.0}) {  // One suits a time, the other a rate.
        auto levels = std::bit_cast<Levels>(NoiseSettings{});
        levels[i] = level;
        const SimulatorSettings settings{.physics = physics, .noise = std::bit_cast<NoiseSettings>(levels)};
        const auto stepped = readings(settings, false);
        EXPECT_EQ(readings(settings, true), stepped) << "member " << i << " at " << level;
      }
    }
  }
}

TEST_F(SharedPhysics, ARecorderSkipsWaitsWithoutChangingAnyTick) {
  for (const char* name : {"two_way", "horizontal"}) {
    const Scenario scenario(ScenarioSource::load(name).with({"physics=kinematic", "sensor_wait=1"}));
    const auto& setup = dynamic_cast<const CalibrationSetup&>(scenario.setup());
    CalibrationRecorder watched = setup.recorder({});
    for (std::int64_t tick = 1; !watched.motion().finished(); ++tick) {
      watched.step();
      ASSERT_EQ(watched.simulator().tick(), tick);
    }
    const auto bits_of = [](const CalibrationData& data) {
      std::vector<std::uint64_t> bits;
      for (const StampedPose& reading : data.map_from_device) append(bits, reading.pose);
      for (const StampedPose& reading : data.world_from_head) append(bits, reading.pose);
      return bits;
    };
    EXPECT_EQ(bits_of(setup.measure({})), bits_of(watched.data()));
    EXPECT_DOUBLE_EQ(watched.data().map_from_device[0].time, 0.3);
    EXPECT_NEAR(watched.simulator().time(), watched.motion().expected_duration(), 0.03);
  }
}

}  // namespace
}  // namespace plumbline
