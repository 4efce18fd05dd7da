#include <fmt/format.h>

#include <algorithm>

#include "geometry/rotation.hpp"
#include "support/matchers.hpp"
#include "support/synthetic.hpp"

// The method `best` on streams that break its plain model: slow, filtered, or on clocks that drift apart.

namespace plumbline {
namespace {

using Recorder = std::function<CalibrationData(Dice&, const Pose& head_from_device)>;

bool warns_of(const Calibration& calibration, const std::string& word) {
  return std::ranges::any_of(calibration.warnings, [&](const std::string& warning) {
    return warning.find(word) != std::string::npos;
  });
}

/// Means over the trials.
struct Outcome {
  double position_error = 0;  ///< m
  double coverage = 0;        ///< Of the six 95 % intervals.
  double warned = 0;
  double warned_of_filter = 0;
  double warned_of_drift = 0;
  double robot_filter = 0;
  double clock_drift = 0;
  double time_offset = 0;
};

Outcome outcome_of(const std::string& name, int trials, const Recorder& record) {
  Outcome outcome;
  const double share = 1.0 / trials;
  for (int seed = 0; seed < trials; ++seed) {
    Dice dice(seed);
    const Pose mount = dice.pose(0.3);
    const CalibrationSummary summary = calibrate(record(dice, mount));
    if (!summary.calibration) {
      ADD_FAILURE() << name << ", seed " << seed << ": " << summary.failure;
      continue;
    }
    const Calibration& found = *summary.calibration;
    Vector6 error;
    error << mount.translation - found.head_from_device.translation,
        rotation_log(mount.rotation * found.head_from_device.rotation.conjugate());
    outcome.position_error += share * error.head<3>().norm();
    for (int i = 0; i < 6; ++i)
      outcome.coverage += std::abs(error[i]) < 1.96 * std::sqrt(found.covariance(i, i)) ? share / 6 : 0;
    outcome.warned += found.warnings.empty() ? 0 : share;
    outcome.warned_of_filter += warns_of(found, "filter") ? share : 0;
    outcome.warned_of_drift += warns_of(found, "drift") ? share : 0;
    outcome.robot_filter += share * found.robot_filter;
    outcome.clock_drift += share * found.clock_drift;
    outcome.time_offset += share * found.time_offset;
  }
  fmt::print(
      "{}: {:.2f} mm, coverage {:.3f}, warned {:.2f} (filter {:.2f}, drift {:.2f}), {:.4f} s, {:.1f} ppm\n",
      name, 1e3 * outcome.position_error, outcome.coverage, outcome.warned, outcome.warned_of_filter,
      outcome.warned_of_drift, outcome.robot_filter, 1e6 * outcome.clock_drift);
  return outcome;
}

constexpr StreamRecipe kBrief{.duration = 40, .device_rate = 15, .time_offset = 3};

/// Exact for an input that runs straight from each pose to the next.
void filter(Trajectory& poses, double time_constant) {
  Pose last_input = poses[0].pose;
  for (size_t i = 1; i < poses.size(); ++i) {
    const double steps = (poses[i].time - poses[i - 1].time) / time_constant;
    const double gain = 1 - std::exp(-steps);
    const Pose input = interpolate(last_input, poses[i].pose, 1 / gain - 1 / steps);
    last_input = std::exchange(poses[i].pose, interpolate(poses[i - 1].pose, input, gain));
  }
  // The filter starts at rest, and the motion does not.
  const double settled = poses[0].time + 10 * time_constant;
  std::erase_if(poses, [&](const StampedPose& pose) { return pose.time < settled; });
}

Recorder drifting(double drift, const StreamRecipe& recipe) {
  return [=](Dice& dice, const Pose& mount) {
    CalibrationData data = streams_along(dice, waving_path(dice), mount, recipe);
    for (StampedPose& pose : data.world_from_head)
      pose.time += drift * (pose.time - recipe.time_offset - recipe.duration / 2);
    return data;
  };
}

TEST(Streams, CleanOnesGetNoWarning) {
  for (const double robot_rate : {100.0, 10.0}) {
    const Outcome outcome = outcome_of("clean", 40, [&](Dice& dice, const Pose& mount) {
      StreamRecipe recipe = kBrief;
      recipe.robot_rate = robot_rate;
      recipe.device_rate = robot_rate == 10 ? 10 : 15;
      CalibrationData data = streams_along(dice, waving_path(dice), mount, recipe);
      for (StampedPose& pose : data.world_from_head) pose.pose = dice.disturbed(pose.pose, 0.001, 0.001);
      return data;
    });
    EXPECT_EQ(outcome.warned, 0);
    EXPECT_NEAR(outcome.coverage, 0.95, 0.04);
  }
}

TEST(Streams, ASlowSweepIsPairedOverLongerSpans) {
  const Outcome outcome = outcome_of("slow", 30, [](Dice& dice, const Pose& mount) {
    const PosePath path = waving_path(dice);
    return streams_along(
        dice, [&](double time) { return path(time / 20); }, mount,
        {.duration = 120, .robot_rate = 25, .device_rate = 5, .time_offset = 77, .noise = 0.005});
  });
  EXPECT_LT(outcome.position_error, 0.003);
  EXPECT_GT(outcome.coverage, 0.91);  // So few spans fit in that the intervals err on the wide side.
  EXPECT_NEAR(outcome.time_offset, 77, 0.02);
  EXPECT_EQ(outcome.warned, 0);
}

TEST(Streams, SlowSweepsThatAreUnrelatedAreStillRefused) {
  Dice dice(3);
  const auto record = [&] {
    const PosePath path = waving_path(dice);
    return streams_along(dice, [&](double time) { return path(time / 20); }, {},
                         {.duration = 120, .robot_rate = 25, .device_rate = 5, .noise = 0.005});
  };
  for (int trial = 0; trial < 10; ++trial)
    EXPECT_FALSE(calibrate({record().world_from_head, record().map_from_device}).calibration) << trial;
}

TEST(Streams, AFilterOnTheRobotIsUndone) {
  const Outcome outcome = outcome_of("robot filter", 100, [](Dice& dice, const Pose& mount) {
    CalibrationData data = streams_along(dice, waving_path(dice), mount, kBrief);
    filter(data.world_from_head, 0.1);
    return data;
  });
  EXPECT_NEAR(outcome.warned_of_filter, 1, 1e-9);
  EXPECT_NEAR(outcome.robot_filter, 0.1, 0.003);
  EXPECT_NEAR(outcome.time_offset, 3.1, 0.002);
  EXPECT_LT(outcome.position_error, 0.0004);
  EXPECT_NEAR(outcome.coverage, 0.95, 0.04);
}

TEST(Streams, AFilterOnTheDeviceIsNotBlamedOnTheRobot) {
  const Outcome outcome = outcome_of("device filter", 10, [](Dice& dice, const Pose& mount) {
    CalibrationData data = streams_along(dice, waving_path(dice), mount, {.duration = 30});
    filter(data.map_from_device, 0.1);
    return data;
  });
  EXPECT_NEAR(outcome.warned_of_filter, 1, 1e-9);
  EXPECT_EQ(outcome.robot_filter, 0);
  EXPECT_LT(outcome.position_error, 0.0005);
}

TEST(Streams, ClocksThatDriftApartLeaveTheIntervalsHonest) {
  EXPECT_NEAR(outcome_of("30 ppm", 100, drifting(30e-6, kBrief)).coverage, 0.95, 0.04);
  const Outcome outcome = outcome_of("-300 ppm", 100, drifting(-300e-6, kBrief));
  EXPECT_NEAR(outcome.coverage, 0.95, 0.04);
  EXPECT_NEAR(outcome.warned_of_drift, 1, 1e-9);
  EXPECT_NEAR(outcome.clock_drift, -300e-6, 5e-6);
  EXPECT_NEAR(outcome.time_offset, 3, 1e-4);
}

TEST(Streams, ClocksMaySlideByAWholeMotion) {
  const Outcome outcome = outcome_of(
      "600 ppm for half an hour", 2,
      drifting(600e-6, {.duration = 1800, .robot_rate = 20, .device_rate = 30, .time_offset = 1.7e9}));
  EXPECT_NEAR(outcome.clock_drift, 600e-6, 1e-6);
  EXPECT_NEAR(outcome.time_offset, 1.7e9, 1e-3);
  EXPECT_LT(outcome.position_error, 0.0003);
}

TEST(Streams, AScaleErrorTooSmallToShowIsInsideTheIntervals) {
  const Outcome outcome = outcome_of("scale", 30, [](Dice& dice, const Pose& mount) {
    const PosePath path = waving_path(dice);
    const PosePath neck = [&](double time) { return Pose{path(time).rotation, path(time).translation / 15}; };
    CalibrationData data = streams_along(dice, neck, mount, kBrief);
    for (StampedPose& pose : data.map_from_device) pose.pose.translation *= 1.005;
    return data;
  });
  EXPECT_GT(outcome.coverage, 0.91);
}

TEST(Streams, EveryMethodGivesTheResidualsOfItsMoves) {
  Dice dice(5);
  const Pose mount = dice.pose(0.3);
  for (const CalibrationData& data : {streams_along(dice, waving_path(dice), mount, kBrief),
                                      poses_at_rest(dice, mount, 200, 0.001, 0.001)}) {
    for (const CalibrationMethod method : {CalibrationMethod::kBest, CalibrationMethod::kPaper}) {
      const Calibration found = calibrate(data, {.method = method}).calibration.value();
      // Three axes of two poses. The first pose's rotation also swings the travel.
      EXPECT_NEAR(found.rotation_rms, 0.001 * std::sqrt(6), 0.0003);
      EXPECT_NEAR(found.translation_rms, 0.0026, 0.0004);
    }
  }
}

}  // namespace
}  // namespace plumbline
