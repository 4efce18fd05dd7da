#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "engine/shipped.hpp"
#include "io/maps/map_file.hpp"
#include "io/recordings/carmen_log.hpp"
#include "plumbline/files.hpp"
#include "report/reproduce/reproduce.hpp"
#include "sim/sensors/laser_scanner.hpp"
#include "support/matchers.hpp"
#include "support/relations.hpp"
#include "support/trips.hpp"

namespace plumbline {
namespace {

double csail_error(const Workspace& here, const std::string& arguments) {
  EXPECT_TRUE(ends_with(here.shell("plumbline slam --out out " + arguments), 0));
  return mean_relation_error(here.path("out/trajectory.tum"), dataset("laser/csail/mit-csail.relations"));
}

TEST(SlamAccuracy, CsailOverFiveSeeds) {
  REQUIRE_DATASETS();
  double mean = 0;
  for (int seed = 1; seed <= 5; ++seed)
    mean += csail_error(
                Workspace(),
                fmt::format("{} --seed {}", shell_word(dataset("laser/csail/csail-raw-1051.clf")), seed)) /
            5;
  fmt::print("mean relation error {:.4f} m\n", mean);
  EXPECT_LT(mean, 0.0319);
}

TEST(SlamAccuracy, CsailWithHalfTheBeamsSparseScansAndBadOdometry) {
  REQUIRE_DATASETS();
  const LaserLog log = parse_carmen_log(read_text(dataset("laser/csail/csail-raw-1051.clf")));
  Dice dice(1);
  PlanarPose last = log.rows[0].odom_from_foot;
  PlanarPose odometry;
  std::string text;
  for (LaserRow row : log.rows) {
    const PlanarPose moved = last.inverse() * row.odom_from_foot;
    if (moved.position().norm() < 0.45 && std::abs(moved.yaw) < 0.45) continue;
    last = row.odom_from_foot;
    odometry = odometry * moved *
               PlanarPose{dice.normal(0.04), dice.normal(0.03), dice.normal(0.06) - 0.08 * moved.x};
    for (size_t beam = 0; beam < 180; ++beam) row.scan.ranges[beam] = row.scan.ranges[2 * beam];
    row.scan.ranges.resize(180);
    text += carmen_row(row.scan, odometry);
  }
  const Workspace here;
  here.write("sparse.clf", text);
  const double error = csail_error(here, "sparse.clf");
  fmt::print("mean relation error {:.4f} m\n", error);
  EXPECT_LT(error, 0.0333);
}

TEST(SlamAccuracy, FixedScannersHelpAndAreFound) {
  const Study study("intelligent_space", {}, 4, {"fixed_sensors=none,known,unknown"});
  ASSERT_THAT(study.results().reasons(), IsEmpty());
  const double alone = study.summary("path_rms_m", 0).mean;
  fmt::print("path RMS {:.4f}, {:.4f} and {:.4f} m; scanners {:.4f} m and {:.5f} rad\n", alone,
             study.summary("path_rms_m", 1).mean, study.summary("path_rms_m", 2).mean,
             study.summary("sensor_position_error_m", 2).mean,
             study.summary("sensor_heading_error_rad", 2).mean);
  // About a third above the measured means, since SLAM magnifies another processor's rounding.
  EXPECT_LT(alone, 0.041);
  EXPECT_LT(study.summary("path_rms_m", 1).mean, 0.008);
  EXPECT_LT(study.summary("path_rms_m", 2).mean, 0.015);
  EXPECT_LT(study.summary("sensor_position_error_m", 2).mean, 0.012);
  EXPECT_LT(study.summary("sensor_heading_error_rad", 2).mean, 0.00085);
  EXPECT_EQ(study.summary("sensor_position_error_m", 0).count, 0);
}

TEST(Slam, ReadsTheScannersThatRunExportsUnderBothRules) {
  const Workspace here;
  ASSERT_TRUE(ends_with(here.shell("plumbline run intelligent_space --set course.laps=0.3 --set particles=10 "
                                   "--set physics=kinematic --out ."),
                        0));
  for (const std::string rule : {"best", "paper"}) {
    const ShellResult result = here.shell(
        "plumbline slam robot.clf --fixed scanners.yaml --particles 10 --out again --json --rule " + rule);
    ASSERT_TRUE(ends_with(result, 0));
    const auto second = nlohmann::json::parse(result.out)["scanners"][1];
    EXPECT_LT(std::hypot(second["pose"][0].get<double>() - 28.05, second["pose"][1].get<double>() - 0.95),
              0.15)
        << rule;
    EXPECT_THAT(second["sigma"][1].get<double>(), AllOf(testing::Gt(0.005), testing::Lt(0.15)));
  }
  EXPECT_TRUE(navigate(here, "again/map.yaml --robot rover --start 3,2,0 --goal 9,2").reached);
}

/// A drive through a hall with pillars, logged with odometry that overstates the travel and bends.
class LaserTrouble : public testing::Test {
 protected:
  LaserTrouble() {
    for (int i = 0; i < 14; ++i)
      fill(hall_, {1.5 + 2.1 * i, i % 2 == 0 ? 0.6 : 5.0}, {2 + 2.1 * i, i % 2 == 0 ? 1.1 : 5.4});
  }

  void record(
      int steps, double stride, double turn,
      const std::function<void(int, LaserScan&)>& damage = [](int, LaserScan&) {}) {
    const Walls walls(hall_, 2);
    const RobotModel robot = read_urdf(kRobots.find("rover"));
    Simulator clock({.physics = Physics::kKinematic}, robot, {});
    PlanarPose odometry = truth_ = {3, 3, 0};
    for (int i = 0; i < steps; ++i) {
      clock.step({}, {});
      truth_ = advance(truth_, i > 0 ? stride : 0, i > 0 ? turn : 0);
      odometry = advance(odometry, i > 0 ? 1.05 * stride : 0, i > 0 ? 1.1 * turn + 0.01 : 0);
      LaserScan scan = simulate_scan(scanner_, walls, {}, truth_ * mount_, {}, 0, clock);
      damage(i, scan);
      log_ += carmen_row(scan, odometry);
    }
  }

  void expect_mapped(const std::string& options = "") {
    here_.write("log.clf", log_);
    result_ = here_.shell("plumbline slam log.clf --particles 8 --max-range 8 --out out " + options);
    ASSERT_TRUE(ends_with(result_, 0));
    EXPECT_THAT(read_poses(here_.path("out/trajectory.tum")).poses.back().pose,
                IsNearPose(to_pose(truth_), 0.12, 0.02));
  }

  Workspace here_;
  OccupancyGrid hall_ = room(32, 6);
  ScannerSettings scanner_{.range = 8, .view = kPi, .beams = 181};
  PlanarPose mount_;
  PlanarPose truth_;
  std::string log_;
  ShellResult result_;
};

TEST_F(LaserTrouble, NanInfiniteZeroAndMaximumRanges) {
  record(40, 0.3, 0, [](int step, LaserScan& scan) {
    const std::array<float, 5> bad{NAN, INFINITY, 0, 81.9, -1};
    for (size_t i = step % 3; i < scan.ranges.size(); i += step == 20 ? 1 : 9) scan.ranges[i] = bad[i % 5];
  });
  expect_mapped();
}

TEST_F(LaserTrouble, OffCentreUpsideDownAndUneven) {
  mount_ = {0.3, -0.15, 0.4};
  record(30, 0.2, 0.01, [](int /*step*/, LaserScan& scan) { std::ranges::reverse(scan.ranges); });
  expect_mapped("--scanner-pose 0.3,-0.15,0.4 --upside-down");
  mount_ = {};
  log_.clear();
  record(30, 0.2, 0.01, [](int /*step*/, LaserScan& scan) { scan.ranges.resize(141); });
  expect_mapped(fmt::format("--angles={},{}", -90 * kDegree, 50 * kDegree));
}

TEST_F(LaserTrouble, ThousandsOfBeamsWhileTurningOnTheSpot) {
  scanner_.beams = 2881;
  record(50, 0, 0.2);
  expect_mapped();
}

TEST_F(LaserTrouble, LeavesTheFirstMapWithTheSameBytesOnAnyThreads) {
  record(80, 0.3, 0);
  expect_mapped("--jobs 1");
  EXPECT_GT(read_map(here_.path("out/map.yaml")).columns, 500);
  EXPECT_TRUE(ends_with(
      here_.shell(
          "plumbline slam log.clf --particles 8 --max-range 8 --jobs 2 --out two && diff -r out two >&2"),
      0));
}

TEST_F(LaserTrouble, StampsThatStepBackAndALastLineCutShort) {
  record(20, 0.3, 0,
         [](int step, LaserScan& scan) { scan.time = 1134864629.895182 + (step == 7 ? 2 : step); });
  log_ += log_.substr(0, 300);
  expect_mapped();
  EXPECT_THAT(result_.err, HasSubstr("cut short"));
  EXPECT_EQ(here_.shell("sed -n 9p out/trajectory.tum | cut -d' ' -f1").out, "1134864631.895182\n");
}

TEST_F(LaserTrouble, NoScansOrAWrongCountExitTwo) {
  record(5, 0.3, 0);
  here_.write("log.clf", log_);
  for (const char* count : {"179", "180", "182", "183", "400"}) {
    EXPECT_TRUE(ends_with(
        here_.shell(fmt::format(
            "sed '3s/^FLASER 181/FLASER {}/' log.clf > bad.clf; plumbline slam bad.clf --out out", count)),
        2, {"bad.clf:3"}))
        << count;
  }
  EXPECT_TRUE(ends_with(here_.shell("echo '# nothing' > empty.clf; plumbline slam empty.clf --out out"), 2,
                        {"no scans"}));
}

}  // namespace
}  // namespace plumbline
