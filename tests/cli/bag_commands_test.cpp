#include <nlohmann/json.hpp>
#include <set>

#include "engine/scenario.hpp"
#include "io/bags/bag_laser_log.hpp"
#include "support/matchers.hpp"

namespace plumbline {
namespace {

using nlohmann::json;

std::filesystem::path corridor() { return dataset("bags/corridor/target_before.bag"); }

json result_of(const Workspace& here, const std::string& arguments) {
  const ShellResult result = here.shell("plumbline " + arguments + " --json");
  EXPECT_TRUE(ends_with(result, 0)) << arguments;
  return json::parse(result.out);
}

/// The cells of 5 cm on which returns fall. A wall that is drawn twice takes twice as many.
double cells_hit(const LaserLog& log, const std::function<PlanarPose(size_t)>& map_from_foot) {
  std::set<std::pair<long, long>> cells;
  for (size_t row = 0; row < log.rows.size(); ++row) {
    const LaserScan& scan = log.rows[row].scan;
    for (size_t i = 0; i < scan.ranges.size(); ++i) {
      if (!(scan.ranges[i] < scan.max_range)) continue;
      const double angle = scan.first_angle + static_cast<double>(i) * scan.angle_step;
      const Vector2 point =
          map_from_foot(row) * Vector2(scan.ranges[i] * Vector2(std::cos(angle), std::sin(angle)));
      cells.emplace(std::lround(point.x() / 0.05), std::lround(point.y() / 0.05));
    }
  }
  return static_cast<double>(cells.size());
}

TEST(BagCommands, TheCorridorsMapHasSingleWalls) {
  REQUIRE_DATASETS();
  const Workspace here;
  const json result = result_of(here, "slam " + shell_word(corridor()) + " --jobs 1 --out map");
  EXPECT_EQ(result["scans"], 857);
  EXPECT_EQ(result["bag"]["odometry"], "/odom");
  EXPECT_EQ(result["warnings"], json::array());
  EXPECT_GT(result["agreement"], 0.88);

  const auto bag = open_bag(corridor());
  const BagContents contents(*bag);
  const LaserLog log = read_laser_log(contents, choose_laser(contents, "", "")).log;
  const PoseLog path = read_poses(here.path("map/trajectory.tum"));
  ASSERT_EQ(path.stamps_ns.size(), log.rows.size());
  EXPECT_EQ(path.stamps_ns.back(), log.rows.back().stamp_ns);
  const double mapped = cells_hit(log, [&](size_t row) { return to_planar(path.poses[row].pose); });
  const double by_odometry = cells_hit(log, [&](size_t row) { return log.rows[row].odom_from_foot; });
  // The mapper that ran during the recording left its path in the tree, on another clock.
  const double by_its_mapper = cells_hit(log, [&](size_t row) {
    return to_planar(contents.tree.lookup("map", "base_link", log.rows[row].stamp_ns).value());
  });
  EXPECT_LT(mapped, 0.75 * by_odometry);
  EXPECT_LT(mapped, by_its_mapper);
}

TEST(BagCommands, AWrongNameOrOptionIsRefusedWithTheRemedy) {
  REQUIRE_DATASETS();
  const Workspace here;
  std::filesystem::copy(corridor(), here.path("a.bag"));
  const auto run = [&](const std::string& arguments) { return here.shell("plumbline " + arguments); };
  EXPECT_TRUE(ends_with(run("slam a.bag:/scna --out map"), 2, {"Did you mean '/scan'?"}));
  EXPECT_TRUE(ends_with(run("slam a.bag --odometry /tf:odom.base --out map"), 2, {"'base_link'"}));
  EXPECT_TRUE(ends_with(run("inspect a.bag:/odom --out a.bag"), 2, {"would replace the source"}));
  EXPECT_FALSE(here.has("map"));
}

TEST(BagCommands, InspectListsTheTopicsAndTheTree) {
  REQUIRE_DATASETS();
  const Workspace here;
  const json result = result_of(here, "inspect " + shell_word(corridor()));
  EXPECT_EQ(result["kind"], "bag");
  EXPECT_EQ(result["topics"][1]["name"], "/odom");
  EXPECT_EQ(result["topics"][1]["type"], "nav_msgs/Odometry");
  EXPECT_EQ(result["topics"][1]["count"], 863);
  EXPECT_EQ(result["commands"][0], "plumbline slam " + shell_word(corridor()) + " --out map");
  EXPECT_THAT(here.shell("plumbline inspect " + shell_word(corridor())).out,
              HasSubstr("  map\n    odom  (1758 on /tf, 20.0 Hz)\n      base_link"));
  EXPECT_EQ(result_of(here, "inspect " + shell_word(corridor().string() + ":/odom"))["count"], 863);
}

TEST(BagCommands, TheSuggestedCommandsRunWhateverTheBagsName) {
  const Workspace here;
  ASSERT_TRUE(ends_with(here.shell("plumbline run two_way --set physics=kinematic --out \"it's a run\""), 0));
  const json commands = result_of(here, "inspect \"it's a run/run.mcap\"")["commands"];
  EXPECT_THAT(commands.dump(), HasSubstr("plumbline calibrate"));
  for (const json& command : commands)
    EXPECT_TRUE(ends_with(here.shell(command.get<std::string>()), 0)) << command;
}

}  // namespace
}  // namespace plumbline
