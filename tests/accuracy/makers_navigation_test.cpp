#include "engine/scenario.hpp"
#include "io/maps/map_file.hpp"
#include "support/matchers.hpp"
#include "support/trips.hpp"

namespace plumbline {
namespace {

TripResult cross_room(const std::string& urdf) {
  const Workspace here;
  write_files(here.path(), map_files(room(8, 6), "room"));
  return navigate(here, "room.yaml --start 2,2,0 --goal 6,4 --set time_limit=40 --robot " +
                            shell_word(dataset("robots/" + urdf)));
}

TEST(MakersNavigation, RobotsWithAnOutlineCrossAnOpenRoom) {
  REQUIRE_DATASETS();
  for (const std::string urdf :
       {"tiago/tiago_48_hey5.urdf", "husky/husky_description/urdf/husky.urdf",
        "pr2/example-robot-data/robots/pr2_description/urdf/pr2.urdf",
        "stretch/stretch_urdf/RE1V0/stretch_description_RE1V0_tool_stretch_gripper.urdf",
        "turtlebot3/turtlebot3_description/urdf/turtlebot3_burger.urdf"}) {
    const TripResult trip = cross_room(urdf);
    EXPECT_TRUE(trip.reached) << urdf << ": " << trip.message;
    EXPECT_EQ(trip.collisions, 0) << urdf;
    EXPECT_EQ(trip.message.find("outline is partial") != std::string::npos, urdf.starts_with("tiago"))
        << trip.message;
  }
}

TEST(MakersNavigation, AnUnknownOutlineIsRefused) {
  REQUIRE_DATASETS();
  const TripResult trip = cross_room("pepper/pepper_description/urdf/pepper1.0_generated_urdf/pepper.urdf");
  EXPECT_EQ(trip.status, 2);
  EXPECT_THAT(trip.message, HasSubstr("outline is unknown"));
}

}  // namespace
}  // namespace plumbline
