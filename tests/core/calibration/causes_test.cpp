#include <fmt/format.h>

#include <sstream>

#include "calibration/checks/early_readings.hpp"
#include "calibration/checks/readings.hpp"
#include "io/recordings/calibration_file.hpp"
#include "plumbline/files.hpp"
#include "report/calibration_report.hpp"
#include "support/matchers.hpp"
#include "support/synthetic.hpp"

// What a calibration says and stores: its printed intervals, the causes that it names, and its mends.

namespace plumbline {
namespace {

using testing::Contains;

Pose any_mount(Dice& dice) { return {dice.pose(1).rotation, dice.normal3(0.06)}; }

/// The data as they come out if files that need `truth` are read as `given`.
CalibrationData misread(const CalibrationData& clean, const Readings& truth, const Readings& given = {}) {
  return reread(clean, truth, given);
}

bool offers(const Calibration& calibration, const Pose& mount, double tolerance) {
  return std::ranges::any_of(calibration.alternatives, [&](const AlternativeMount& other) {
    return testing::Matches(IsNearPose(mount, tolerance, tolerance))(other.head_from_device);
  });
}

TEST(PrintedIntervals, CoverTheRotationVectorOfATurnedMount) {
  Dice dice(1);
  constexpr int kTrials = 300;
  std::array<int, 3> covered{};
  for (int trial = 0; trial < kTrials; ++trial) {
    const Vector3 truth = dice.uniform(1.5, 3) * dice.normal3(1).normalized();
    const Pose mount{rotation_exp(truth), dice.normal3(0.1)};
    // Wide turns about z and narrow ones about the rest, so that the margins differ by axis.
    CalibrationData data;
    for (int i = 0; i < 20; ++i) {
      const Pose head{rotation_exp({0, 0, dice.normal(1)}) * rotation_exp(dice.normal3(0.1)),
                      dice.normal3(0.02)};
      data.world_from_head.push_back({1.0 * i, head});
      data.map_from_device.push_back({1.0 * i, dice.disturbed(head * mount, 0.001, 0.002)});
    }
    const std::string text =
        calibration_text(calibrate(data, {.check_conventions = false}).calibration.value());
    for (int axis = 0; axis < 3; ++axis) {
      const std::string label = fmt::format("rotation vector {}", "xyz"[axis]);
      std::istringstream row(text.substr(text.find(label) + label.size()));
      double value = 0;
      double margin = 0;
      std::string word;
      ASSERT_TRUE(row >> value >> word >> word >> margin) << text;
      covered[axis] += std::abs(value - truth[axis] / kDegree) <= margin ? 1 : 0;
    }
  }
  for (const int count : covered) EXPECT_NEAR(1.0 * count / kTrials, 0.95, 0.04);
  RecordProperty("covered", fmt::format("{}", fmt::join(covered, " ")));
}

TEST(LittleData, ThreePosesOfferTheInvertedMounts) {
  Dice dice(2);
  int solved = 0;
  for (int trial = 0; trial < 40; ++trial) {
    const Pose mount = any_mount(dice);
    const CalibrationData clean = poses_at_rest(dice, mount, 3, 1e-5, 1e-5);
    const CalibrationSummary summary =
        calibrate(misread(clean, {{.inverted = trial % 2 == 0}, {.inverted = trial % 2 == 1}}));
    if (!summary.calibration || !summary.calibration->unobservable.empty()) continue;
    ++solved;
    EXPECT_THAT(summary.calibration->warnings,
                Contains(AllOf(HasSubstr("too little data"), HasSubstr("inverted"))));
    EXPECT_TRUE(offers(*summary.calibration, mount, 0.005)) << trial;
  }
  EXPECT_GT(solved, 30);
}

TEST(LittleData, WideIntervalsAreNotCalledDetermined) {
  Dice dice(3);
  int wide = 0;
  for (int trial = 0; trial < 40; ++trial) {
    const CalibrationSummary summary = calibrate(poses_at_rest(dice, any_mount(dice), 4, 0.1, 0.002),
                                                 {.check_conventions = false, .keep_diagnostics = true});
    if (!summary.calibration || !summary.calibration->unobservable.empty()) continue;
    if (summary.calibration->covariance.diagonal().head<3>().maxCoeff() < square(0.06)) continue;
    ++wide;
    EXPECT_THAT(summary.calibration->warnings, Contains(HasSubstr("poorly determined")));
    if (wide == 1) {
      EXPECT_THAT(calibration_report(summary, "a", "b").html(), Not(HasSubstr("determined all six")));
    }
  }
  EXPECT_GT(wide, 10);
}

TEST(Causes, CleanPosesGetNoneOfTheseWarnings) {
  Dice dice(4);
  for (int trial = 0; trial < 200; ++trial) {
    const auto summary = calibrate(poses_at_rest(dice, any_mount(dice), 5 + trial % 20, 0.001, 0.002));
    ASSERT_TRUE(summary.calibration) << summary.failure;
    EXPECT_THAT(summary.calibration->alternatives, IsEmpty()) << trial;
    EXPECT_THAT(summary.calibration->warnings, Not(Contains(HasSubstr("It seems")))) << trial;
  }
}

TEST(Causes, AWrongHeaderIsNamedAndStored) {
  Dice dice(5);
  for (int trial = 0; trial < 30; ++trial) {
    const Pose mount = any_mount(dice);
    const bool on_robot = trial % 2 == 0;
    Readings given;
    (on_robot ? given.robot : given.device) = {
        .quaternion_order = kWFirst, .inverted = trial % 3 == 0, .named_order = kWFirst};
    Readings truth = given;
    (on_robot ? truth.robot : truth.device).quaternion_order = kWLast;
    const auto summary =
        calibrate(misread(poses_at_rest(dice, mount, 12, 0.001, 0.002), truth, given), {}, given);
    ASSERT_TRUE(summary.calibration) << summary.failure;
    const Calibration& result = *summary.calibration;
    EXPECT_THAT(result.head_from_device, IsNearPose(mount, 0.008, 0.01));
    EXPECT_THAT(result.warnings, Contains(HasSubstr(on_robot ? "robot's header" : "device's header")));
    EXPECT_EQ((on_robot ? result.robot_mended : result.device_mended).columns, "qx,qy,qz,qw");
  }
}

TEST(Causes, SeveralSlipsAreMendedTogether) {
  Dice dice(6);
  for (int trial = 0; trial < 30; ++trial) {
    const Pose mount = any_mount(dice);
    const Readings truth{{.quaternion_order = trial % 2},
                         {.quaternion_order = kWFirst, .left_handed = true, .scale = 0.001}};
    const auto summary = calibrate(misread(poses_at_rest(dice, mount, 12, 0.001, 0.002), truth));
    ASSERT_TRUE(summary.calibration) << summary.failure;
    EXPECT_THAT(summary.calibration->head_from_device, IsNearPose(mount, 0.008, 0.01));
    const RecordingConventions& device = summary.calibration->device_mended;
    EXPECT_TRUE(device.w_first && device.left_handed && device.scale == 0.001);
    EXPECT_EQ(summary.calibration->robot_mended.w_first, trial % 2 == 1);
  }
}

TEST(Causes, ALeftHandedRobotIsOfferedBesideTheDevice) {
  Dice dice(7);
  for (int trial = 0; trial < 30; ++trial) {
    const Pose mount = any_mount(dice);
    const auto summary =
        calibrate(misread(poses_at_rest(dice, mount, 12, 0.001, 0.002), {{.left_handed = true}, {}}));
    ASSERT_TRUE(summary.calibration) << summary.failure;
    EXPECT_TRUE(offers(*summary.calibration, mount, 0.01));
    EXPECT_THAT(summary.calibration->warnings,
                Contains(AllOf(HasSubstr("--robot-frame unity"), HasSubstr("--device-frame unity"))));
  }
}

TEST(Causes, BothFilesInvertedOfferTheShortMount) {
  Dice dice(8);
  for (int trial = 0; trial < 30; ++trial) {
    const Pose mount = any_mount(dice);
    const Pose board_from_world{dice.pose(1).rotation, dice.uniform(0.6, 2) * dice.normal3(1).normalized()};
    CalibrationData data = poses_at_rest(dice, mount, 12, 0, 0);
    for (size_t i = 0; i < data.map_from_device.size(); ++i)
      data.map_from_device[i].pose =
          dice.disturbed(board_from_world * data.world_from_head[i].pose * mount, 0.001, 0.001);
    const auto summary = calibrate(misread(data, {{.inverted = true}, {.inverted = true}}));
    ASSERT_TRUE(summary.calibration) << summary.failure;
    EXPECT_TRUE(offers(*summary.calibration, mount, 0.01)) << trial;
    EXPECT_THAT(summary.calibration->warnings, Contains(HasSubstr("both files inverted")));
  }
}

TEST(Causes, AnOptionThatIsNotNeededIsToBeDropped) {
  Dice dice(9);
  for (int trial = 0; trial < 20; ++trial) {
    const CalibrationData clean = poses_at_rest(dice, any_mount(dice), 12, 0.001, 0.002);
    const Readings inverted{{.inverted = trial % 2 == 0}, {.inverted = trial % 2 == 1}};
    EXPECT_THAT(calibrate(misread(clean, {}, inverted), {}, inverted).failure,
                HasSubstr(trial % 2 == 0 ? "drop --robot-inverted" : "drop --device-inverted"));
    const Readings unity{{}, {.left_handed = true}};
    EXPECT_THAT(calibrate(misread(clean, {}, unity), {}, unity).calibration.value().warnings,
                Contains(HasSubstr("drop --device-frame unity")));
  }
}

TEST(Causes, PosesTakenShortOfTheirStopsAreNoScaleError) {
  Dice dice(10);
  for (int trial = 0; trial < 60; ++trial) {
    const double share = std::array{0.03, 0.1, 0.25}[trial % 3];
    CalibrationData data = poses_at_rest(dice, any_mount(dice), 15, 0.0005, 0.001);
    Trajectory& early = trial % 2 == 0 ? data.map_from_device : data.world_from_head;
    for (size_t i = early.size() - 1; i > 0; --i)
      early[i].pose = interpolate(early[i].pose, early[i - 1].pose, share);
    const CalibrationSummary summary = calibrate(data);
    EXPECT_THAT(summary.calibration ? testing::PrintToString(summary.calibration->warnings) : summary.failure,
                AllOf(HasSubstr("short of its stop"), Not(HasSubstr("-scale"))))
        << trial;
  }
}

TEST(Causes, NoiseOnSmallMovesIsNoLag) {
  Dice dice(12);
  for (int trial = 0; trial < 40; ++trial) {
    const PosePath path = waving_path(dice);
    const Pose mount = any_mount(dice);
    CalibrationData data;
    for (int i = 0; i < 60; ++i) {
      data.world_from_head.push_back({1.0 * i, path(0.05 * i)});
      data.map_from_device.push_back({1.0 * i, dice.disturbed(path(0.05 * i) * mount, 0.005, 0.015)});
    }
    EXPECT_FALSE(find_early_readings(data)) << trial;
  }
}

TEST(CalibrationFile, KeepsMendsAlternativesAndResiduals) {
  const Calibration written{
      .robot_mended = {.scale = 0.001, .inverted = true, .columns = "t,_,x,y,z,a,b,c"},
      .device_mended = {.left_handed = true, .w_first = true},
      .alternatives = {{{.translation = {1, 2, 3}}, "the robot's \"poses\": x"}, {{}, "b"}},
      .translation_rms = 0.002,
      .rotation_rms = 0.003,
      .clock_drift = 1e-5,
      .robot_filter = 0.1};
  for (const std::string& text : {calibration_json(written), calibration_yaml(written)}) {
    const Calibration read = parse_calibration(KeyFile({"file", text}));
    EXPECT_EQ(calibration_json(read), calibration_json(written));
    EXPECT_THAT(read.alternatives, SizeIs(2));
    EXPECT_TRUE(read.robot_mended.inverted && read.device_mended.w_first && read.robot_filter == 0.1);
  }
  EXPECT_THAT(calibration_text(written), HasSubstr("RMS: 2.00 mm and 0.172 deg"));
}

/// The files of a head that waves on a foot at rest.
class Logger {
 public:
  Logger() {
    Dice dice(11);
    const CalibrationData data = streams_along(dice, waving_path(dice), any_mount(dice), {.duration = 15});
    write_poses(here.path("robot"), data.world_from_head);
    write_poses(here.path("device"), data.map_from_device);
  }

  /// The last foot's position, after calibrating and localizing with these arguments.
  [[nodiscard]] Vector3 foot(const std::string& calibrate, const std::string& localize) const {
    EXPECT_TRUE(
        ends_with(here.shell(fmt::format(
                      "plumbline calibrate --json {} >mount && plumbline localize --calibration mount "
                      "--correction none --out foot {}",
                      calibrate, localize)),
                  0))
        << calibrate << " then " << localize;
    return read_poses(here.path("foot")).poses.back().pose.translation;
  }

  Workspace here;
};

TEST(Localize, AppliesWhatCalibrateMendedOnce) {
  const Logger logger;
  ASSERT_TRUE(ends_with(logger.here.shell(R"(for f in robot device; do grep -v '^#' $f >$f.rows
      awk '{ print $1, $2, $3, $4, $8, $5, $6, $7 }' $f.rows >$f.wxyz
      awk '{ print $1, 1000 * $2, 1000 * $3, 1000 * $4, $5, $6, $7, $8 }' $f.rows >$f.mm
      awk '{ print $1, $5, $6, $7, $8, $2, $3, $4 }' $f.rows >$f.turned
      awk '{ print $1, $8, $5, $6, $7, $2, $3, $4 }' $f.rows >$f.both
      (echo t x y z qw qx qy qz; cat $f.rows) >$f.lying; done)"),
                        0));
  const Vector3 truth = logger.foot("--robot robot --device device", "--head robot --device device");
  const std::vector<std::array<std::string, 2>> runs{
      {"--robot robot --device device.wxyz", "--head robot --device device.wxyz"},
      {"--robot robot --device device.wxyz", "--head robot --device device.wxyz --device-quaternion wxyz"},
      {"--robot robot --device device.wxyz", "--head robot --device device --device-mends skip"},
      {"--robot robot --device device.mm --device-scale 0.001", "--head robot --device device.mm"},
      {"--robot robot --device device.mm", "--head robot --device device.mm --device-scale 0.001"},
      {"--robot robot --device device.lying", "--head robot --device device.lying"},
      {"--robot robot --device device.lying --device-quaternion xyzw --trust-conventions",
       "--head robot --device device.lying"},
      {"--robot robot --device device.turned", "--head robot --device device.turned"},
      {"--robot robot --device device.both", "--head robot --device device.both"},
      {"--robot robot --device device.both", "--head robot --device device.both --device-quaternion wxyz"},
      {"--robot robot --device device.both --device-columns t,qx,qy,qz,qw,x,y,z",
       "--head robot --device device.both"},
      {"--robot robot.turned --device device", "--head robot.turned --device device"},
      {"--robot robot.wxyz --device device", "--head robot.wxyz --device device"},
      {"--robot robot.wxyz --device device", "--head robot --device device"},
      {"--robot robot.mm --device device", "--head robot.mm --device device"},
      {"--robot robot.mm --device device", "--head robot --device device"}};
  for (const auto& [calibrate, localize] : runs)
    EXPECT_LT((logger.foot(calibrate, localize) - truth).norm(), 0.001) << calibrate << " then " << localize;
}

}  // namespace
}  // namespace plumbline
