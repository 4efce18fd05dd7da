#include <fmt/format.h>

#include "geometry/rotation.hpp"
#include "support/matchers.hpp"
#include "support/moving_robot.hpp"
#include "support/real_arm.hpp"

namespace plumbline {
namespace {

struct ArmCase {
  const char* name;
  ArmRecipe recipe;
  double rms;
  double largest;
  double largest_heading;
};

// It prints the table of docs/correction.md.
TEST(RealHardware, BestHoldsOnAnArmThatCarriesAHeadset) {
  if (dataset("poses").empty()) GTEST_SKIP() << "PLUMBLINE_DATASETS is not set";
  for (const ArmCase& one : {ArmCase{"base still, no lag", {0, 0}, 0.003, 0.009, 0.006},
                             {"base still", {0.27, 0}, 0.003, 0.012, 0.036},
                             {"stop and go", {0.27, 0.3}, 0.01, 0.045, 0.065},
                             {"stop and go, odometry", {0.27, 0.3, true}, 0.0032, 0.009, 0.011}}) {
    for (size_t i = 0; i < 2; ++i) {
      const RealArm& arm = RealArm::both()[i];
      const Pose& mount = RealArm::both()[1 - i].own.head_from_device;
      SCOPED_TRACE(arm.name + ", " + one.name);
      fmt::print("| {} | {} |", one.name, arm.name);
      for (const Correction correction :
           {Correction::kNone, Correction::kDevicePivot, Correction::kDevicePivotYaw, Correction::kHeadPivot,
            Correction::kBest}) {
        const ArmErrors errors = arm.errors(one.recipe, mount, correction);
        fmt::print(" {:.1f}, {:.0f}, {:.0f} |", 1e3 * errors.rms, 1e3 * errors.largest,
                   1e3 * errors.largest_heading);
        if (correction != Correction::kBest) continue;
        EXPECT_LT(errors.rms, one.rms);
        EXPECT_LT(errors.largest, one.largest);
        EXPECT_LT(errors.largest_heading, one.largest_heading);
        EXPECT_NEAR(errors.last.lag, one.recipe.lag, 0.003);
        EXPECT_EQ(errors.alarms, 0);
        EXPECT_EQ(errors.last.jumps, 0);
        EXPECT_GT(errors.within_two_sigmas, 0.86);  // A Gaussian's share, in the plane.
      }
      fmt::print("\n");
    }
  }
}

TEST(Localizer, SaysThatALagBeyondItsRangeIsUnknown) {
  Dice dice(4);
  for (const double lag : {-1.5, -1.1, 0.9, 1.3, 2.6, 3.2}) {
    for (int trial = 0; trial < 4; ++trial) {
      const MovingRobot robot(dice, {.duration = 15, .lag = lag});
      const ReplayedLog result = replay(robot.log, robot.head_from_device, {.longest_lag = 0.6});
      // Until both streams have shown the same few seconds, a repeating motion can feign a lag in range.
      const auto from = result.estimates.begin() + std::lround(100 * (std::abs(lag) + 3.5));
      EXPECT_EQ(std::count_if(from, result.estimates.end(),
                              [](const FootEstimate& one) { return std::isfinite(one.lag_sigma); }),
                0)
          << lag;
    }
  }
}

TEST(Localizer, ItsUncertaintyCoversItsErrorAndIsNotIdle) {
  Dice dice(5);
  for (const bool odometry : {false, true}) {
    const MovingRobot robot(dice, {.odometry = odometry});
    const Pose usually_calibrated = dice.disturbed(robot.head_from_device, 0.002, 0.008);
    const ReplayedLog result = replay(robot.log, usually_calibrated, {});
    Vector2 squares = Vector2::Zero();
    for (size_t i = 0; i < result.estimates.size(); ++i) {
      const FootEstimate& estimate = result.estimates[i];
      const PlanarPose error = to_planar(robot.map_from_foot[i].inverse() * estimate.map_from_foot);
      squares += Vector2(error.position().squaredNorm() / 2 / square(estimate.position_sigma),
                         square(error.yaw / estimate.heading_sigma));
    }
    EXPECT_LT(squares.maxCoeff() / result.estimates.size(), 1.5) << odometry;
    EXPECT_GT(squares.minCoeff() / result.estimates.size(), 0.02) << odometry;
  }
}

TEST(Localizer, KeepsToTheOdometryWhileTheTrackerRunsAway) {
  Dice dice(6);
  for (const Vector3& way : {Vector3(0, 0, 1), Vector3(1, 0, 0), Vector3(-0.5, 0.3, -0.8)}) {
    MovingRobot robot(dice, {.duration = 16, .neck = 0.3, .hips = 0, .odometry = true});
    robot.log.floor.clear();
    for (auto& [time, pose] : robot.log.map_from_device)
      pose.translation += 0.4 * square(std::max(0.0, time - 10)) * way;
    const ReplayedLog result = replay(robot.log, robot.head_from_device, {});
    EXPECT_FALSE(result.estimates[1000].runaway);
    EXPECT_TRUE(result.estimates.back().runaway);
    const double error =
        (result.estimates.back().map_from_foot.translation - robot.map_from_foot.back().translation).norm();
    EXPECT_LT(error, 0.2) << way.transpose();
    EXPECT_LT(error, 3 * result.estimates.back().position_sigma);
  }
}

}  // namespace
}  // namespace plumbline
