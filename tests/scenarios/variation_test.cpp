#include <fmt/format.h>

#include "engine/recorded_run.hpp"
#include "engine/shipped.hpp"
#include "experiments/calibration/mount_score.hpp"
#include "geometry/rotation.hpp"
#include "geometry/statistics.hpp"
#include "plumbline/files.hpp"
#include "report/reproduce/reproduce.hpp"
#include "sim/random.hpp"
#include "support/matchers.hpp"
#include "sweep/plan_warnings.hpp"

namespace plumbline {
namespace {

using Settings = std::vector<std::string>;
using testing::Contains;
using testing::ElementsAre;

const Settings kAnyMount{"physics=kinematic", "device.translation_spread=0.2", "device.rotation_spread=2"};

Settings any_mount_and(Settings more) {
  more.insert(more.begin(), kAnyMount.begin(), kAnyMount.end());
  return more;
}

Scenario scenario_of(const std::string& name, const Settings& settings) {
  return Scenario(ScenarioSource::load(name).with({"physics=kinematic"}).with(settings));
}

Pose mount_of(const Scenario& scenario, TrialId trial) {
  return scenario.setup().start(trial)->simulator().true_head_from_device();
}

TEST(DrawnMount, HasTheGivenSigmasAboutTheGivenMount) {
  const Scenario scenario = scenario_of(
      "two_way", {"device.rotation=0,0,2", "device.translation_spread=0.05", "device.rotation_spread=0.2"});
  std::array<std::vector<double>, 6> draws;
  for (std::uint32_t trial = 0; trial < 2000; ++trial) {
    const Pose mount = mount_of(scenario, {.trial = trial});
    const Vector3 turn = rotation_log(mount.rotation * rotation_exp({0, 0, -2}));
    for (int i = 0; i < 3; ++i) {
      draws[i].push_back((mount.translation[i] - 0.12) / 0.05);
      draws[3 + i].push_back(turn[i] / 0.2);
    }
  }
  for (const std::vector<double>& axis : draws) {
    EXPECT_NEAR(mean(axis), 0, 0.08);
    EXPECT_NEAR(standard_deviation(axis), 1, 0.06);
  }
}

TEST(DrawnMount, IsThatTrialsTruthAndLeavesTheOtherDrawsAlone) {
  const TrialId trial{5, 3};
  const Scenario drawn = scenario_of("two_way", {"device.translation_spread=0.1"});
  const Vector3 place = mount_of(drawn, trial).translation;
  const Scenario fixed =
      scenario_of("two_way", {fmt::format("device.translation={},{},{}", place.x(), place.y(), place.z())});
  EXPECT_EQ(run_trial(drawn.setup(), trial).metrics, run_trial(fixed.setup(), trial).metrics);
  for (const char* name : {"horizontal", "planned_head", "stream", "corridor", "intelligent_space"}) {
    const Pose shift = mount_of(scenario_of(name, {}), trial).inverse() *
                       mount_of(scenario_of(name, {"device.translation_spread=0.1"}), trial);
    EXPECT_NEAR(shift.translation.norm(), (place - Vector3::Constant(0.12)).norm(), 1e-9) << name;
  }
}

TEST(DrawnMount, IsTheOneThatIsCalibratedBeforeATrip) {
  const Study study("corridor", {"physics=kinematic", "time_limit=6", "device.translation_spread=0.2"}, 3);
  EXPECT_EQ(study.summary("localization_rms_m").count, 3);
  EXPECT_LT(study.summary("localization_rms_m").median, 0.2);
}

TEST(Stream, BestStaysUnderFiveMillimetresForAnyMount) {
  for (const std::string robot : {"pepper", "rover", PLUMBLINE_SOURCE "/tests/release-1.0/mast.urdf"}) {
    const Study study("stream", any_mount_and({"robot=" + robot}), 12);
    EXPECT_EQ(study.results().failed(0), 0) << robot;
    EXPECT_LT(study.summary("position_error_m").max, 0.005) << robot;
    EXPECT_EQ(study.summary("time_offset_error_s").count, 12) << robot;
    EXPECT_LT(study.summary("time_offset_error_s").max, 0.005) << robot;
  }
  const Study in_bullet("stream", any_mount_and({"physics=bullet"}), 1, {"method=best,paper"});
  EXPECT_EQ(in_bullet.results().failed(0) + in_bullet.results().failed(1), 0);
  EXPECT_LT(in_bullet.summary("position_error_m").max, 0.005);
}

TEST(Stream, TheTrueOffsetCountsEveryDelay) {
  const Settings late{"duration=20", "clock_offset=-1700000000", "noise.joint_lag=0.2",
                      "noise.device_latency=0.05"};
  const Study study("stream", any_mount_and(late), 2, {"robot=pepper,rover"});
  for (const size_t cell : {0, 1}) {
    EXPECT_EQ(study.summary("time_offset_error_s", cell).count, 2);
    EXPECT_LT(study.summary("time_offset_error_s", cell).max, 0.01);
  }
}

TEST(Stream, ItsRecordingsGiveTheSameMountToCalibrate) {
  // At a whole rate some poses lie exactly a second apart, and the files' rounding decides which are paired.
  const Workspace here;
  ASSERT_TRUE(ends_with(
      here.shell(
          "plumbline run stream --set physics=kinematic --set duration=12 --set rate=99.7 --out run && "
          "plumbline calibrate --robot run/robot.tum --device run/device.tum "
          "--floor run/floor.txt --out again"),
      0));
  const Calibration again = read_calibration(here.path("again/calibration.json"));
  EXPECT_THAT(again.head_from_device,
              IsNearPose(read_calibration(here.path("run/calibration.json")).head_from_device, 1e-5, 1e-5));
  EXPECT_NEAR(again.time_offset, 0.237, 0.002);
}

TEST(Coverage, IsNinetyFivePercentForAnHonestCovarianceWhateverIsHeld) {
  Matrix6 root = 0.002 * Matrix6::Identity();
  root(0, 4) = 0.003;
  for (const bool holds_height : {false, true}) {
    Calibration calibration;
    // The held height is 0.4 m off, and drags x with it.
    const Vector6 effect = holds_height ? Vector6(0.1, 0, 1, 0, 0, 0) : Vector6(Vector6::Zero());
    if (holds_height) {
      root(2, 2) = 0;
      calibration.unobservable.emplace_back();
    }
    calibration.covariance = root * root.transpose() + effect * effect.transpose();
    constexpr std::uint32_t kTrials = 20000;
    double inside = 0;
    for (std::uint32_t trial = 0; trial < kTrials; ++trial) {
      const NoiseStream draws({.trial = trial}, NoiseSource::kMount);
      Vector6 normal;
      normal << draws.normal3(0), draws.normal3(1);
      const Vector6 error = root * normal + 0.4 * effect;
      inside +=
          inside_95_region(calibration, {rotation_exp(error.tail<3>()), error.head<3>()}) == true ? 1 : 0;
    }
    EXPECT_NEAR(inside / kTrials, 0.95, 0.005) << holds_height;
  }
  EXPECT_TRUE(std::isnan(mount_outcome({Calibration{}}, {}).metrics.back()));
}

TEST(Coverage, OfBestCanBeSwept) {
  const Study study("planned_head", any_mount_and({"poses=20"}), 400);
  EXPECT_EQ(study.summary("inside_95_region").count, 400);
  EXPECT_NEAR(study.summary("inside_95_region").mean, 0.95, 0.04);
}

std::vector<std::string> warnings_of(const Scenario& scenario) {
  std::vector<std::string> texts;
  for (const KeyWarning& warning : scenario.schema().warnings()) texts.push_back(warning.text);
  return texts;
}

TEST(Clipping, NoShippedScenarioIsClipped) {
  for (const std::string& name : kScenarios.names())
    EXPECT_THAT(warnings_of(Scenario(ScenarioSource::load(name))), IsEmpty()) << name;
}

TEST(Clipping, AWarningNamesTheKeyAndItsLimit) {
  struct Case {
    std::string scenario;
    Settings settings;  ///< The first is clipped.
    std::string limit;
  };
  for (const auto& [name, settings, limit] : std::vector<Case>{
           {"whole_body", {"drive.speed=-0.4"}, "'base.speed'"},
           {"whole_body", {"drive.turn_amplitude=1.1"}, "'base.turn_rate'"},
           {"whole_body", {"drive.turn_frequency=1"}, "'base.turn_acceleration'"},
           {"head_shake", {"head_pitch.amplitude=0.6"}, "-0.707 to 0.637"},
           {"head_shake", {"head_yaw.frequency=2"}, "7.3 rad/s"},
           {"head_shake",
            {"waves.mean=1", "waves.joints=hip_roll", "waves.amplitude=0", "waves.frequency=0"},
            "hip_roll"},
           {"two_way", {"motion.scale=1.1"}, "head_pitch"},
           {"two_way", {"motion.positions=0,3", "motion.joints=head_yaw"}, "head_yaw"},
           {"two_way", {"motion.joint_speed=8"}, "head_yaw"},
           {"horizontal", {"motion.speed=0.5"}, "'base.speed'"},
           {"horizontal", {"motion.turn_rate=-2"}, "'base.turn_rate'"},
           {"horizontal", {"motion.duration=0.5"}, "'base.acceleration'"},
           {"horizontal", {"base.speed=4", "physics=bullet"}, "wheels"},
           {"stream", {"device.rate=200"}, "'rate'"},
           {"stream", {"noise.joint_rate=200"}, "'rate'"},
           {"stream", {"device.floor_refit_period=0.01", "rate=60"}, "'rate'"},
           {"stream", {"noise.joint_jitter=0.01"}, "'noise.joint_lag'"},
           {"corridor", {"depth.rate=30", "device.rate=20"}, "'device.rate'"},
           {"intelligent_space", {"robot_scanner.rate=80", "rate=50", "device.rate=50"}, "'rate'"}}) {
    EXPECT_THAT(warnings_of(scenario_of(name, settings)),
                ElementsAre(AllOf(HasSubstr("'" + Setting::parse(settings[0]).key + "'"), HasSubstr(limit))));
  }
  EXPECT_THAT(record_run(scenario_of("whole_body", {"drive.speed=1", "duration=4"}), {}).warnings,
              Contains(HasSubstr("'drive.speed'")));
}

TEST(Clipping, APlanSaysEachWarningOnce) {
  const SweepPlan plan(ScenarioSource::load("whole_body").with({"device.rate=200"}),
                       {Axis::parse(Setting::parse("drive.speed=0.1,1,2"))}, 5, 1);
  EXPECT_THAT(plan_warnings(plan), ElementsAre(testing::StartsWith("The 200 Hz from 'device.rate'"),
                                               AllOf(HasSubstr("2 of 3 cells"), HasSubstr("'drive.speed'"))));
}

}  // namespace
}  // namespace plumbline
