#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "plumbline/files.hpp"
#include "report/reproduce/troubles.hpp"
#include "support/matchers.hpp"
#include "support/moving_robot.hpp"

namespace plumbline {
namespace {

TEST(CorrectionAccuracy, BestBeatsBothPapersRulesInEveryScenario) {
  // In metres, about a fifth above the measured mean and worst trial.
  for (const auto& [name, mean_limit, limit] : {std::tuple("head_shake", 0.0056, 0.0085),
                                                {"loose_mount", 0.0095, 0.011},
                                                {"whole_body", 0.007, 0.0085}}) {
    const Study study(name, {}, 8);
    const auto drifts = [&](const char* key) {
      return study.results().values(0, study.results().metric_index(fmt::format("max_drift_{}_m", key)));
    };
    ASSERT_THAT(drifts("best"), SizeIs(8));
    for (size_t trial = 0; trial < 8; ++trial) {
      EXPECT_LT(drifts("best")[trial],
                std::min(limit, 1.05 * std::min(drifts("head_pivot")[trial], drifts("device_pivot")[trial])))
          << name;
    }
    EXPECT_LT(study.summary("max_drift_best_m").mean, mean_limit) << name;
    EXPECT_LT(study.summary("lag_error_s").max, 0.001) << name;
  }
}

TEST(CorrectionAccuracy, NoTroubleMakesBestWorseThanThePapersRules) {
  const std::vector<TroubleScore> scores = score_troubles(3, 2);
  ASSERT_GT(scores.size(), 100);
  for (const TroubleScore& score : scores) {
    SCOPED_TRACE(score.trouble + " in " + score.scenario);
    EXPECT_EQ(score.failed, 0);
    EXPECT_LE(score.best, score.allowed());
    EXPECT_EQ(score.false_alarms, 0);
  }
}

TEST(CorrectionAccuracy, RecordingsWithoutOdometry) {
  Dice dice(1);
  Vector2 worst = Vector2::Zero();
  for (int trial = 0; trial < 48; ++trial) {
    const RobotRecipe recipe{.lag = 0.1 + 0.05 * (trial % 6),
                             .joint_rate = trial % 4 < 2 ? 100.0 : 50.0,
                             .device_rate = std::array{100.0, 60.0, 30.0, 100.0}[trial / 12],
                             .slip = 0.06 * (trial / 6 % 2),
                             .slip_time = trial % 5 == 0 ? 8.0 : 0.0};
    MovingRobot robot(dice, recipe);
    if (trial % 3 != 0) robot.log.floor.clear();
    const ReplayedLog result = replay(robot.log, robot.head_from_device, {});
    const Vector2 errors = robot.rms_errors(result, 5);

    worst = worst.cwiseMax(errors);
    EXPECT_NEAR(result.estimates[3 * recipe.device_rate].lag, recipe.lag, 0.01) << trial;
    EXPECT_EQ(result.estimates.back().recalibrate, recipe.slip > 0) << trial;
    EXPECT_LT((result.estimates.back().slip - robot.slip).norm(), 0.012) << trial;
  }
  fmt::print("worst of 48 recordings: {:.1f} mm and {:.4f} rad RMS\n", 1000 * worst[0], worst[1]);
  EXPECT_LT(worst[0], 0.008);
  EXPECT_LT(worst[1], 0.015);
}

TEST(Localizer, CoastsThroughADropoutAndFollowsAJump) {
  for (const bool odometry : {false, true}) {
    Dice dice(2);
    MovingRobot robot(dice, {.odometry = odometry});
    Localizer localizer(robot.head_from_device);
    const Pose jump = to_pose({0.4, -0.3, 0.2});
    for (size_t i = 0; i < robot.map_from_foot.size(); ++i) {
      const double time = i / 100.0;
      const Pose map_from_old = time >= 20 ? jump : Pose{};
      localizer.add_head(time, robot.log.foot_from_head[i].pose);
      if (odometry) localizer.add_odometry(time, to_planar(robot.log.odom_from_foot[i].pose));
      const bool silent = time > 10 && time < 10.8;
      if (!silent) localizer.add_device(time, map_from_old * robot.log.map_from_device[i].pose);
      localizer.add_device(time + 0.001, {.translation = Vector3::Constant(NAN)});
      const FootEstimate estimate = localizer.estimate(time).value();
      if (time < 3) continue;
      ASSERT_THAT(estimate.map_from_foot, IsNearPose(map_from_old * robot.map_from_foot[i],
                                                     odometry ? 0.025 : 0.05, odometry ? 0.04 : 0.15))
          << time;
      ASSERT_EQ(estimate.coasting, silent && time > 10.265) << time;
      ASSERT_EQ(estimate.jumps, time >= 20 ? 1 : 0) << time;
    }
  }
}

TEST(Localizer, FindsAYawSlipFromDrivingAloneAsThePapersRuleDoes) {
  Dice dice(3);
  MovingRobot robot(dice, {.duration = 60, .neck = 0, .hips = 0});
  const Pose miscalibrated{rotation_exp({0, 0, 0.08}) * robot.head_from_device.rotation,
                           robot.head_from_device.translation};
  const auto heading_error = [&](Correction correction) {
    return robot.rms_errors(replay(robot.log, miscalibrated, {.correction = correction}), 30)[1];
  };
  EXPECT_NEAR(heading_error(Correction::kDevicePivot), 0.08, 0.005);
  EXPECT_LT(heading_error(Correction::kDevicePivotYaw), 0.015);
  EXPECT_LT(heading_error(Correction::kBest), 0.01);
}

TEST(Localizer, ClaimsNoLagWithoutMotion) {
  EXPECT_EQ(Study("head_shake", {"physics=kinematic", "head_pitch.amplitude=0", "head_yaw.amplitude=0"}, 20)
                .summary("lag_error_s")
                .count,
            0);
}

TEST(Localize, ReadsWhatRunExportsAndIsCausal) {
  const Workspace here;
  const std::string localize = "plumbline localize --calibration calibration.json ";
  ASSERT_TRUE(ends_with(
      here.shell("plumbline run loose_mount --set device.map_rotation=1,0.5,2 --set device.rate=30 --out ."),
      0));
  const ShellResult whole = here.shell(
      localize +
      "--head head.tum --device device.tum --floor floor.txt --plot plot.svg --out whole.tum --json");
  ASSERT_TRUE(ends_with(whole, 0, {"calibrate again"}));
  EXPECT_NEAR(nlohmann::json::parse(whole.out)["lag_s"], 0.27, 0.005);
  EXPECT_THAT(here.read("plot.svg"), HasSubstr("without correction"));
  const PoseLog result = read_poses(here.path("whole.tum"));
  EXPECT_EQ(result.stamps_ns, read_poses(here.path("device.tum")).stamps_ns);
  EXPECT_THAT(result.poses.back().pose,
              IsNearPose(read_poses(here.path("truth.tum")).poses.back().pose, 0.02, 0.03));

  ASSERT_TRUE(ends_with(
      here.shell("for f in head.tum device.tum floor.txt; do awk '$1 < 11.5' $f > cut-$f; done; " + localize +
                 "--head cut-head.tum --device cut-device.tum --floor cut-floor.txt --out cut.tum"),
      0));
  EXPECT_GT(here.read("cut.tum").size(), 10000);
  EXPECT_TRUE(here.read("whole.tum").starts_with(here.read("cut.tum")));

  ASSERT_TRUE(ends_with(
      here.shell(localize +
                 "--joints joints.csv --robot pepper --device device.tum --floor floor.txt --out joints.tum"),
      0));
  EXPECT_THAT(read_poses(here.path("joints.tum")).poses.back().pose,
              IsNearPose(result.poses.back().pose, 1e-5, 1e-5));

  EXPECT_TRUE(
      ends_with(here.shell(localize + "--head head.tum --device device.tum --time-offset 500 --out x"), 3,
                {"overlap"}));
  here.write(
      "calibration.json",
      R"({"format": 1, "head_from_device": {"translation": [0, 0, 0], "quaternion_xyzw": [0, 0, 0, 2]}})");
  EXPECT_TRUE(ends_with(here.shell(localize + "--head head.tum --device device.tum --out x"), 2,
                        {"calibration.json:1", "rigid"}));
}

}  // namespace
}  // namespace plumbline
