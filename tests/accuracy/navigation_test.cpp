#include <fmt/format.h>

#include "io/maps/map_file.hpp"
#include "plumbline/files.hpp"
#include "report/reproduce/reproduce.hpp"
#include "support/matchers.hpp"
#include "support/trips.hpp"

namespace plumbline {
namespace {

testing::AssertionResult arrived(const TripResult& trip) {
  if (trip.status == 0 && trip.reached && trip.collisions == 0 && trip.goal_error <= 0.25)
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << "status " << trip.status << ", " << trip.collisions << " collisions, "
                                     << trip.goal_error << " m off: " << trip.message;
}

TEST(NavigationAccuracy, CorridorArrivesAndRealignmentPays) {
  const Study study("corridor", {}, 4, {"anchors=realign,first"});
  EXPECT_EQ(study.results().failed(0), 0);
  EXPECT_EQ(study.summary("reached").mean, 1);
  EXPECT_EQ(study.summary("collisions").max, 0);
  EXPECT_LT(study.summary("localization_rms_m").max, 0.024);  // Measured: 20.5 mm.
  EXPECT_LT(study.summary("goal_error_m").mean, 0.018);       // Measured: 12 mm.
  EXPECT_LT(study.summary("localization_rms_m").mean, 0.1 * study.summary("localization_rms_m", 1).mean);
}

TEST(NavigationAccuracy, TripsOnThePublicMaps) {
  REQUIRE_DATASETS();
  Dice dice(1);
  for (const auto& map : public_maps()) {
    const std::string arguments = random_trip(dice, map);
    const TripResult trip = navigate(Workspace(), arguments);
    EXPECT_TRUE(arrived(trip)) << arguments;
    EXPECT_LT(trip.localization_rms, 0.05) << arguments;
  }
}

TEST(NavigationAccuracy, BarnWorlds) {
  REQUIRE_DATASETS();
  for (const int index : {5, 20, 35, 49}) {
    const Workspace here;
    const TripResult trip = navigate(here, barn_trip(here, index));
    EXPECT_TRUE(arrived(trip)) << index;
    EXPECT_LT(trip.time, 100);
  }
}

/// The course hides every wall of the plan at first, so the start's error stays until they come into view.
TEST(NavigationAccuracy, BarnWorldsFromARoughStart) {
  REQUIRE_DATASETS();
  for (const auto& [index, start, most_rms] :
       {std::tuple(0, kRoughStart, 0.22), {30, kRoughStart, 0.27}, {20, kTrueStart, 0.03}}) {
    const Workspace here;
    const TripResult trip =
        navigate(here, fmt::format("{} --seed {} {}", barn_trip(here, index), index, start));
    EXPECT_TRUE(arrived(trip)) << index;
    EXPECT_LT(trip.goal_error, 0.04) << index;
    EXPECT_LT(trip.localization_rms, most_rms) << index;  // Measured: 0.19, 0.24 and 0.018 m.
    EXPECT_THAT(trip.message, AllOf(HasSubstr("did not determine"), Not(HasSubstr("At the end")))) << index;
  }
}

TEST(NavigationAccuracy, ARoughStartIsMendedAmongFurnitureOrSaidToBeOpen) {
  const Workspace here;
  OccupancyGrid world = room(8, 6);
  write_files(here.path(), map_files(world, "plan"));
  const auto go = [&] {
    write_files(here.path(), map_files(world, "world"));
    return navigate(
        here,
        fmt::format("plan.yaml --world world.yaml --robot rover --start 2,3,0 --goal 6,3 {}", kRoughStart));
  };
  fill(world, {7.4, 0.8}, {8, 4.8});
  fill(world, {3, 5.4}, {6.6, 6});
  fill(world, {3, 0}, {6, 0.6});
  const TripResult furnished = go();
  EXPECT_TRUE(arrived(furnished));
  EXPECT_LT(furnished.goal_error, 0.05);
  EXPECT_LT(furnished.localization_rms, 0.06);
  EXPECT_THAT(furnished.message, Not(HasSubstr("At the end")));

  // A round screen hides every wall.
  world.for_all_cells([&](CellIndex cell) {
    if ((world.centre(cell) - Vector2(4, 3)).cwiseQuotient(Vector2(3, 1.5)).norm() > 1)
      world[cell] = OccupancyGrid::kOccupied;
  });
  const TripResult screened = go();
  EXPECT_EQ(screened.collisions, 0);
  EXPECT_THAT(screened.message, HasSubstr("At the end the plan does not determine"));
}

TEST(NavigationAccuracy, ATripWithoutMetricsPassesNoLimit) {
  for (const char* arguments : {"missing.yaml --start 1,1,0 --goal 2,2", ">/dev/null"}) {
    const TripResult trip = navigate(Workspace(), arguments);
    EXPECT_FALSE(trip.reached || trip.goal_error < 1e9 || trip.time < 1e9 || trip.localization_rms < 1e9);
  }
}

class Trouble : public testing::TestWithParam<const char*> {
 protected:
  TripResult go(const std::string& arguments) {
    write_files(here_.path(), map_files(plan_, "plan"));
    return navigate(here_, fmt::format("plan.yaml --robot {} {}", GetParam(), arguments));
  }
  static bool is_rover() { return GetParam() == std::string("rover"); }
  void divide(double door_width) {
    fill(plan_, {2.95, 0}, {3.05, 4});
    fill(plan_, {2.9, 2}, {3.1, 2 + door_width}, OccupancyGrid::kFree);
  }

  Workspace here_;
  OccupancyGrid plan_ = room(6, 4);
};

TEST_P(Trouble, StartInsideTheInflatedZone) {
  EXPECT_TRUE(arrived(go(is_rover() ? "--start 1,0.285,0 --goal 3,2" : "--start 1,0.355,0 --goal 3,2")));
  EXPECT_TRUE(arrived(go("--start 0.36,2,3.14 --goal 3,2")));
}

TEST_P(Trouble, GoalAtTheStartBehindOrNextToAWall) {
  EXPECT_LT(go("--start 2,2,0 --goal 2,2").time, 3);
  EXPECT_TRUE(arrived(go("--start 2,2,0 --goal 2,2")));
  EXPECT_TRUE(arrived(go("--start 3,2,0 --goal 2.5,2")));
  EXPECT_TRUE(arrived(go("--start 2,2,0 --goal 4,3.78")));
}

TEST_P(Trouble, DoorwayLittleWiderThanTheRobot) {
  divide(is_rover() ? 0.45 : 0.6);
  EXPECT_TRUE(arrived(go("--start 1,1,0 --goal 5,1")));
}

TEST_P(Trouble, PathAlongTheMapsEdge) {
  std::ranges::fill(plan_.cells, OccupancyGrid::kFree);
  fill(plan_, {1.5, 0.8}, {4.5, 4});
  EXPECT_TRUE(arrived(go("--start 0.6,0.5,0 --goal 5.4,0.5")));
}

TEST_P(Trouble, DiagonalGapsAndUnknownCellsAreNoWay) {
  for (int i = 0; i < plan_.rows; ++i) plan_[{20 + i, i}] = OccupancyGrid::kOccupied;
  EXPECT_THAT(go("--start 1,3,0 --goal 5,1").message, HasSubstr("out of reach"));
  plan_ = room(6, 4);
  fill(plan_, {2.5, 0}, {3.5, 2.6}, OccupancyGrid::kUnknown);
  EXPECT_TRUE(arrived(go("--start 1,1,0 --goal 5,1")));
  EXPECT_THAT(go("--start 1,1,0 --goal 3,1").message, HasSubstr("unknown"));
}

TEST_P(Trouble, TurnedOriginAndRoughStart) {
  divide(1);
  plan_.map_from_grid = {10, -3, 2.2};
  const PlanarPose start = plan_.map_from_grid * PlanarPose{1, 1, 0.5};
  const Vector2 goal = plan_.map_from_grid * Vector2(5, 1);
  EXPECT_TRUE(arrived(go(fmt::format("--start={},{},{} --goal={},{} --start-error 0.2,-0.2,-0.17 --out out",
                                     start.x, start.y, start.yaw, goal.x(), goal.y()))));
  const PoseLog truth = read_poses(here_.path("out/truth.tum"));
  EXPECT_EQ(truth.stamps_ns, read_poses(here_.path("out/estimate.tum")).stamps_ns);
  EXPECT_THAT(truth.poses.front().pose, IsNearPose(to_pose(start), 0.001, 0.001));
  EXPECT_THAT(here_.read("out/run.svg"), HasSubstr("true path"));
}

TEST_P(Trouble, ObstaclesThatThePlanLacks) {
  OccupancyGrid world = plan_;
  fill(world, {2.5, 0}, {3, 2.8});
  write_files(here_.path(), map_files(world, "world"));
  const TripResult around = go("--world world.yaml --start 1,1,0 --goal 5,1");
  EXPECT_TRUE(arrived(around));
  EXPECT_THAT(around.message, HasSubstr("disagree"));
  fill(world, {2.5, 0}, {3, 4});
  write_files(here_.path(), map_files(world, "world"));
  const TripResult blocked = go("--world world.yaml --start 1,1,0 --goal 5,1");
  EXPECT_EQ(blocked.status, 3);
  EXPECT_EQ(blocked.collisions, 0);
  EXPECT_THAT(blocked.message, HasSubstr("block"));
}

INSTANTIATE_TEST_SUITE_P(Navigation, Trouble, testing::Values("pepper", "rover"),
                         [](const auto& robot) { return robot.param; });

TEST(Navigate, BadGoalsExitThreeAndBadMapsTwo) {
  const Workspace here;
  write_files(here.path(), map_files(room(6, 4), "plan"));
  EXPECT_TRUE(
      ends_with(here.shell("plumbline navigate plan.yaml --start 1,1,0 --goal 0.05,1"), 3, {"in a wall"}));
  EXPECT_TRUE(
      ends_with(here.shell("plumbline navigate plan.yaml --start 1,1,0 --goal -2,1"), 3, {"off the map"}));
  EXPECT_TRUE(
      ends_with(here.shell("plumbline navigate plan.yaml --start -1,1,0 --goal 2,1"), 2, {"off the map"}));
  EXPECT_TRUE(
      ends_with(here.shell("truncate -s 500 plan.pgm; plumbline navigate plan.yaml --start 1,1,0 --goal 2,1"),
                2, {"plan.pgm", "truncated"}));
  EXPECT_TRUE(ends_with(here.shell("rm plan.pgm; plumbline navigate plan.yaml --start 1,1,0 --goal 2,1"), 2,
                        {"plan.yaml:1", "missing"}));
}

}  // namespace
}  // namespace plumbline
