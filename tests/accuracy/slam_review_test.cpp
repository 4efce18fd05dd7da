#include <fmt/format.h>

#include <complex>
#include <nlohmann/json.hpp>
#include <sstream>

#include "geometry/rotation.hpp"
#include "io/maps/map_file.hpp"
#include "io/recordings/laser_replay.hpp"
#include "support/matchers.hpp"
#include "support/trips.hpp"

namespace plumbline {
namespace {

using testing::ElementsAre;
using Poses = std::vector<PlanarPose>;

Poses reference(const std::string& name) {
  const Text text = read_text(dataset(name));
  Poses poses;
  for (LineReader lines(text); lines.next();) {
    double time = 0;
    PlanarPose pose;
    if (std::istringstream(std::string(lines.line())) >> time >> pose.x >> pose.y >> pose.yaw)
      poses.push_back(pose);
  }
  return poses;
}

/// After a rigid best fit.
double rms_error(const Trajectory& path, const Poses& truth) {
  Eigen::ArrayXcd found(truth.size());
  Eigen::ArrayXcd right(truth.size());
  for (size_t i = 0; i < truth.size(); ++i) {
    found[i] = {path.at(i).pose.translation.x(), path.at(i).pose.translation.y()};
    right[i] = {truth[i].x, truth[i].y};
  }
  found -= found.mean();
  right -= right.mean();
  return std::sqrt(
      (found * std::polar(1.0, std::arg((right * found.conjugate()).sum())) - right).abs2().mean());
}

TEST(SlamAccuracy, ALargeTurnBetweenTwoScans) {
  REQUIRE_DATASETS();
  const LaserLog log = parse_carmen_log(read_text(dataset("laser/intel/large-turn.clf")));
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    const LaserReplay replay = replay_laser_log(log, {}, {{.seed = seed}});
    const double error = rms_error(replay.map_from_foot, reference("laser/intel/large-turn-reference.txt"));
    fmt::print("RMS {:.3f} m\n", error);
    EXPECT_LT(error, 0.1);
    EXPECT_THAT(replay.warnings, IsEmpty());
  }
  const LaserLog other = parse_carmen_log(read_text(dataset("laser/intel/robotlaser.log")));
  EXPECT_THAT(other.rows, SizeIs(100));
  EXPECT_THAT(replay_laser_log(other, {}, {}).warnings, IsEmpty());
}

TEST(SlamAccuracy, AWholeBuildingWithSparseScansAndLargeTurns) {
  REQUIRE_DATASETS();
  const LaserLog csail = parse_carmen_log(read_text(dataset("laser/csail/csail-raw-1051.clf")));
  const Poses poses = reference("laser/csail/csail-reference.txt");
  for (const double spacing : {1.0, 1.25, 1.5}) {
    LaserLog log;
    Poses truth;
    for (size_t i = 0; i < poses.size(); ++i) {
      const Vector3 moved = truth.empty() ? Vector3::Constant(INFINITY) : difference(poses[i], truth.back());
      if (moved.head<2>().norm() < spacing && std::abs(moved.z()) < 2.5) continue;
      truth.push_back(poses[i]);
      LaserScan& scan = log.rows.emplace_back(csail.rows[i]).scan;
      for (size_t beam = 0; beam < 180; ++beam) scan.ranges[beam] = scan.ranges[2 * beam];
      scan.ranges.resize(180);
      scan.angle_step *= 2;
    }
    const LaserReplay replay = replay_laser_log(log, {}, {});
    const double error = rms_error(replay.map_from_foot, truth);
    fmt::print("{} scans: RMS {:.3f} m\n", truth.size(), error);
    EXPECT_LT(error, 0.3);
    EXPECT_THAT(replay.warnings, IsEmpty());
  }
}

/// A weaving lap of a hall with boxes, logged as FLASER rows that say nothing of the scanner.
struct Lap {
  double view = kPi;
  double yaw = 0;  ///< Of the mount.
  bool upside_down = false;
  double range = 20;
  float miss = INFINITY;

  [[nodiscard]] std::string log(int seed) const {
    Dice dice(seed);
    OccupancyGrid hall = room(14, 12);
    for (int i = 0; i < 14; ++i) {
      const Vector2 corner = Vector2(6.7, 5.7) + (i % 4 == 0 ? 1 : dice.uniform(4.3, 5)) *
                                                     Vector2(std::cos(0.45 * i), std::sin(0.45 * i));
      fill(hall, corner, corner + Vector2(dice.uniform(0.3, 0.7), dice.uniform(0.3, 0.7)));
    }
    std::string text;
    PlanarPose truth{7, 3, 0};
    PlanarPose odometry = truth;
    for (int i = 0; i < 80; ++i) {
      LaserScan scan{.time = 0.5 * i};
      for (int beam = 0; beam <= 240; ++beam) {
        const double angle = truth.yaw + yaw + (upside_down ? -view : view) * (beam / 240.0 - 0.5);
        const Vector2 direction(std::cos(angle), std::sin(angle));
        double length = 0;
        while (length < range && hall.is_open(hall.cell_at(truth.position() + length * direction)))
          length += 0.01;
        scan.ranges.push_back(length < range ? static_cast<float>(length + dice.normal(0.01)) : miss);
      }
      text += carmen_row(scan, odometry);
      const PlanarPose step{0.25, 0, 0.25 / 3 + 0.15 * std::cos(0.6 * i + 0.3)};
      truth = truth * step;
      odometry =
          odometry * step * PlanarPose{dice.normal(0.01), dice.normal(0.005), 0.003 + dice.normal(0.01)};
    }
    return text;
  }
};

std::vector<std::string> warnings_of(const Workspace& here, const std::string& options = "") {
  const ShellResult result = here.shell("plumbline slam log.clf --particles 6 --out out --json " + options);
  EXPECT_TRUE(ends_with(result, 0));
  EXPECT_EQ(result.out, here.read("out/result.json"));
  return nlohmann::json::parse(result.out)["warnings"].get<std::vector<std::string>>();
}

TEST(SlamReview, NamesTheOptionThatMendsTheMap) {
  const std::vector<std::pair<Lap, std::string>> faults{{{.upside_down = true}, "--upside-down"},
                                                        {{.view = 3.6}, "--angles"},
                                                        {{.view = 4.71}, "--angles"},
                                                        {{.view = 2.4}, "--angles"},
                                                        {{.yaw = kPi}, "--scanner-pose"},
                                                        {{.range = 5.6, .miss = 5.7F}, "--max-range"}};
  int seed = 0;
  for (const auto& [lap, option] : faults) {
    const Workspace here;
    here.write("log.clf", lap.log(++seed));
    const std::vector<std::string> warnings = warnings_of(here);
    ASSERT_THAT(warnings, testing::Contains(HasSubstr(option)));
    std::string advice = warnings[0].substr(warnings[0].find(option));
    advice.pop_back();
    EXPECT_THAT(warnings_of(here, advice), IsEmpty()) << advice;
    if (option == "--angles") {
      EXPECT_NEAR(std::stod(advice.substr(advice.find(',') + 1)), lap.view / 2, 0.02);
    }
  }
}

TEST(SlamReview, PassesASoundMapAndDoubtsANeedlessOption) {
  const Workspace here;
  here.write("log.clf", Lap{}.log(10));
  EXPECT_THAT(warnings_of(here), IsEmpty());
  EXPECT_GT(nlohmann::json::parse(here.read("out/result.json"))["agreement"].get<double>(), 0.95);
  EXPECT_THAT(warnings_of(here, "--upside-down"), ElementsAre(HasSubstr("without --upside-down")));
  EXPECT_THAT(warnings_of(here, "--max-range 0.5"), ElementsAre(HasSubstr("No scan has a return")));
}

TEST(SlamReview, MissesFreeTheFloorOnlyOnRequestAndNeverPassAWall) {
  // A wall 2 m ahead, whose middle the second scan misses. The beams to the sides never return.
  LaserScan scan{0, -kPi / 2, kDegree / 2, 80, std::vector<float>(361, INFINITY)};
  for (int i = 120; i <= 240; ++i)
    scan.ranges[i] = static_cast<float>(2.02 / std::cos((i - 180) * kDegree / 2));
  LaserLog log{"log", {{scan}, {scan}}};
  std::fill_n(log.rows[1].scan.ranges.begin() + 170, 20, INFINITY);
  for (const bool free_misses : {false, true}) {
    const OccupancyGrid map =
        replay_laser_log(log, {}, {{.particles = 1, .usable_range = 5}, {}, free_misses}).map;
    const auto at = [&](const Vector2& point) {
      return map.value_or(map.cell_at(map.map_from_grid.inverse() * point), OccupancyGrid::kUnknown);
    };
    EXPECT_EQ(at({1, 3}), free_misses ? OccupancyGrid::kFree : OccupancyGrid::kUnknown);
    EXPECT_EQ(at({1, 5.5}), OccupancyGrid::kUnknown);
    EXPECT_EQ(at({2.02, 0.02}), OccupancyGrid::kOccupied);
    EXPECT_EQ(at({3, 0}), OccupancyGrid::kUnknown);
  }
}

}  // namespace
}  // namespace plumbline
