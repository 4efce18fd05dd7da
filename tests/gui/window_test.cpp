#include <nlohmann/json.hpp>

#include "display.hpp"
#include "engine/shipped.hpp"

#ifdef PLUMBLINE_WITH_GUI

namespace plumbline {
namespace {

using nlohmann::json;

TEST(Window, PointingSetsTheGoalAndTheRoughPose) {
  const ShellResult result = with_window(Workspace(), "corridor --at 0", R"(
    see paused; drag 640 640 640 640; drag 480 411 480 411; see playing; key space; see paused
    drag 550 640 550 640; drag 394 411 440 411; see playing)");
  ASSERT_TRUE(ends_with(result, 0));
  const json keys = json::parse(result.out)["scenario"];
  EXPECT_NEAR(keys["goal"][0], 8, 2);
  EXPECT_NEAR(keys["goal"][1], 2, 1.5);
  EXPECT_NEAR(keys["start_error"][2], 0, 0.02);
}

TEST(Window, KeysAndTheTimelineMoveThroughTheRunWhoseMetricsAreRuns) {
  const Workspace here;
  const ShellResult result = with_window(here, "head_shake --seed 5 --trial 3", R"(
    see 'playing at 1x'; key Up; see 'playing at 2x'; key space; see paused
    key End; see 'paused at 20.00'; key Left; see 'at 19.99'; key Home; see 'at 0.00'; key Right; key Right; see 'at 0.02'
    drag 500 680 1270 680; see 'at (19\.|20\.00)'
    drag 1200 680 760 680; see 'at (9|10)\.')");
  ASSERT_TRUE(ends_with(result, 0));
  EXPECT_EQ(json::parse(result.out),
            json::parse(here.shell("plumbline run head_shake --seed 5 --trial 3 --json").out));
}

TEST(Window, TheTitleTellsATimeThatTheRunHasNotReachedFromAPause) {
  EXPECT_TRUE(ends_with(with_window(Workspace(), "intelligent_space --set course.laps=10 --at 0", R"(
    see 'paused at 0.00'; key End; see 'simulating to'; key Home; see 'paused at 0.00')"),
                        0));
}

TEST(Window, ASliderRerunsAndTheScenarioIsSaved) {
  const Workspace here;
  const ShellResult result = with_window(here, "two_way --at 100", R"(
    see 'paused at 6'; drag 100 87 100 87; xdotool type --delay 150 device_position; sleep 0.4
    drag 250 145 260 145; drag 240 610 240 610; key End; see 'paused at 6'
    key m; see '200 trials')");
  ASSERT_TRUE(ends_with(result, 0));
  EXPECT_NE(json::parse(result.out)["scenario"]["noise.device_position"], 0.002);
  EXPECT_EQ(json::parse(result.out)["metrics"],
            json::parse(here.shell("plumbline run scenario.yaml --json").out)["metrics"]);
}

TEST(Window, ALongMonteCarloCanBeStopped) {
  const ShellResult result = with_window(Workspace(), "corridor --at 0", R"(
    see paused; key m; see 'running'; key m; see '[0-9] trials|[0-9] s$')");
  EXPECT_TRUE(ends_with(result, 0));
}

TEST(Window, ABadFileKeepsTheLastGoodScenario) {
  const Workspace here;
  here.write("mine.yaml", "format: 1\nexperiment: correction\nduration: 2\n");
  const ShellResult result = with_window(here, "mine.yaml", R"(
    see 'paused at 2.00'; echo 'durration: 3' >> mine.yaml; see 'mine.yaml - paused at 2.00 s - error'
    sed -i '/durration/d; s/2/4/' mine.yaml; see 's$'; key End; see 'paused at 4.00')");
  EXPECT_TRUE(ends_with(result, 0));
}

TEST(Window, EveryScenarioGivesAScreenshot) {
  const Workspace here;
  for (const std::string& name : kScenarios.names()) {
    ASSERT_TRUE(ends_with(on_display(here, "plumbline gui " + name + " --at 2 --screenshot shot.png"), 0))
        << name;
    EXPECT_THAT(here.read("shot.png").substr(0, 24),
                AllOf(HasSubstr("PNG"), testing::EndsWith(std::string("\0\0\x05\0\0\0\x02\xD0", 8))))
        << name;
    EXPECT_GT(here.read("shot.png").size(), 60'000) << name;
  }
}

TEST(Window, WithoutADisplayItNamesTheHeadlessCommands) {
  EXPECT_TRUE(ends_with(Workspace().shell("env -u DISPLAY -u WAYLAND_DISPLAY plumbline gui"), 2,
                        {"no display", "run, sweep"}));
}

TEST(Window, AnEstimatorThatHangsLeavesItResponsive) {
  // It hangs until the script has seen the window answer, and its timeout outlasts the script's patience.
  const ShellResult result = with_window(
      Workspace(),
      "two_way --at 0 --set method=mine --estimator-timeout 600 --estimator 'mine=echo > asked; until [ -e "
      "go ]; do sleep 0.1; done'",
      "saved asked; key End; see 'simulating to'; key Next; see 'whole_body - playing'; touch go");
  EXPECT_TRUE(ends_with(result, 0));
}

}  // namespace
}  // namespace plumbline
#endif
