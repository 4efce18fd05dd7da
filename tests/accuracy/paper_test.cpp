#include <fmt/format.h>

#include "experiments/calibration/paper_comparison.hpp"
#include "report/reproduce/reproduce.hpp"
#include "support/matchers.hpp"
#include "support/synthetic.hpp"

namespace plumbline {
namespace {

TEST(PaperAccuracy, BothMethodsAreExactWithoutNoiseForAnyMount) {
  Dice dice(11);
  for (int i = 0; i < 60; ++i) {
    const Pose mount = dice.pose(0.3);
    const Vector3 rotation = i < 3    ? kPi * Vector3::Unit(i)
                             : i < 20 ? kPi * dice.normal3(1).normalized()
                                      : rotation_log(mount.rotation);
    for (const char* name : {"two_way", "horizontal"}) {
      const Scenario scenario(ScenarioSource::load(name).with(
          {"physics=kinematic", i % 2 == 0 || i < 6 ? "method=paper" : "method=best", "noise.joint_angle=0",
           "noise.device_position=0", "noise.device_orientation=0", "noise.floor_point=0",
           "noise.odometry_bias=1", "noise.odometry_spread=0", "device.map_rotation=0.4,-1,2",
           fmt::format("device.rotation={},{},{}", rotation.x(), rotation.y(), rotation.z()),
           fmt::format("device.translation={},{},{}", mount.translation.x(), mount.translation.y(),
                       mount.translation.z())}));
      const Outcome outcome = run_trial(scenario.setup(), {1, 0});
      const auto exact = testing::Lt(1e-7);
      EXPECT_THAT(outcome.metrics, testing::ElementsAre(exact, exact, exact, testing::_))
          << name << " " << i << " " << outcome.failure;
    }
  }
}

void expect_means(const std::string& name, const std::array<double, 3>& reference) {
  const Study kinematic(name, {"physics=kinematic"}, 2000);
  const Study bullet(name, {}, 200);
  EXPECT_EQ(kinematic.results().failed(0) + bullet.results().failed(0), 0);
  for (size_t i = 0; i < reference.size(); ++i) {
    EXPECT_NEAR(kinematic.results().summary(0, i).mean / reference[i], 1, 0.2) << i;
    EXPECT_NEAR(bullet.results().summary(0, i).mean / kinematic.results().summary(0, i).mean, 1, 0.2) << i;
  }
}

// The reference means come from an independent implementation of the same model.
TEST(PaperAccuracy, TwoWayMatchesTheReferenceInBothPlants) {
  expect_means("two_way", {0.0072, 0.0122, 0.0107});
}
TEST(PaperAccuracy, HorizontalMatchesTheReferenceInBothPlants) {
  expect_means("horizontal", {0.0103, 0.0050, 0.0060});
}

TEST(PaperAccuracy, HeadShakeMeetsThePapersClaims) {
  const Study study("head_shake", {}, 4, {"noise.joint_lag=0.27,0"});
  EXPECT_GT(study.summary("max_drift_none_m").median, 0.6);
  EXPECT_LT(study.summary("max_drift_device_pivot_m").max, 0.1);
  EXPECT_LT(study.summary("max_drift_head_pivot_m").max, 0.05);
  EXPECT_LT(study.summary("max_drift_none_m", 1).max, 0.05);
  const Study calibrated("head_shake", {"calibrate_first=true"}, 4);
  EXPECT_GT(calibrated.summary("max_drift_head_pivot_m").mean, study.summary("max_drift_head_pivot_m").mean);
  EXPECT_LT(calibrated.summary("max_drift_head_pivot_m").max, 0.05);
}

// The next two guard sentences of the main report.
TEST(PaperAccuracy, AlternatingTheTwoJointsGivesLargerErrors) {
  const Study ours("two_way", {"physics=kinematic"}, 400);
  for (const auto& [first, second] : {std::pair("yaw", "pitch"), {"pitch", "yaw"}}) {
    const Study alternating("two_way",
                            {"physics=kinematic", fmt::format("motion.{}=0,0.3,0.3,0.6,0.6", first),
                             fmt::format("motion.{}=0,0,0.3,0.3,0.6", second)},
                            400);
    for (size_t i = 0; i < 3; ++i)
      EXPECT_GT(alternating.results().summary(0, i).mean, 1.1 * ours.results().summary(0, i).mean) << i;
  }
}

TEST(PaperAccuracy, TheNormalOfOneFloorReadingBreaksBothClaims) {
  const Study study("head_shake", {"physics=kinematic", "noise.floor_plane=0.017"}, 6);
  EXPECT_GT(study.summary("max_drift_device_pivot_m").mean, 0.1);
  EXPECT_GT(study.summary("max_drift_head_pivot_m").mean, 0.05);
}

TEST(PaperAccuracy, EachMotionDeterminesWhatFigureFourSays) {
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    const auto rows = constraints_by_motion(seed);
    EXPECT_EQ(rows[0].constrained, (std::array{true, true, false, true, true, false}));
    EXPECT_EQ(rows[1].constrained, (std::array{true, false, true, true, false, true}));
    EXPECT_EQ(rows[2].constrained, (std::array{false, false, false, false, true, true}));
    EXPECT_EQ(rows[3].constrained, (std::array{true, true, false, true, true, true}));
    EXPECT_THAT(rows[4].constrained, testing::Each(true));
  }
}

}  // namespace
}  // namespace plumbline
