#include "io/text/key_file.hpp"
#include "support/matchers.hpp"

namespace plumbline {
namespace {

ShellResult fit_run(const Workspace& work, const std::string& options) {
  return work.shell("plumbline fit --robot run/robot.tum --device run/device.tum " + options);
}

ShellResult record(const Workspace& work, const std::string& settings) {
  return work.shell("plumbline run stream --set physics=kinematic --set noise.joint_angle=0 --out run " +
                    settings);
}

TEST(FitCommand, WritesAScenarioThatRunsFromAnyFolder) {
  const Workspace work;
  ASSERT_TRUE(ends_with(record(work, "--set duration=30 --set noise.device_position=0.005"), 0));
  const ShellResult fit = fit_run(work, "--json --out rig");
  ASSERT_TRUE(ends_with(fit, 0));
  const KeyFile json({"output", fit.out});
  EXPECT_NEAR(json.number("keys.noise.device_position"), 0.005, 0.00125);
  EXPECT_NEAR(json.number("keys.noise.device_orientation"), 0.004, 0.001);
  EXPECT_NEAR(json.numbers("keys.device.translation", 3)[0], 0.12, 0.005);

  const KeyFile scenario({"scenario", work.read("rig/scenario.yaml")});
  EXPECT_EQ(scenario.word("method"), "best");
  EXPECT_EQ(scenario.word("motion.file"), "motion.tum");
  EXPECT_EQ(scenario.number("noise.device_position"), json.number("keys.noise.device_position"));
  EXPECT_EQ(scenario.number("noise.floor_plane"), 0);
  EXPECT_THAT(work.read("rig/report.html"), HasSubstr("variogram"));
  EXPECT_TRUE(
      ends_with(work.shell("mv rig moved && rm -r run && plumbline sweep moved/scenario.yaml --trials 2 "
                           "--vary motion.duration=10,40 --expect 'max(position_error_m) <= 0.02'"),
                0));
}

TEST(FitCommand, RefusesAShortRecording) {
  const Workspace work;
  record(work, "--set duration=4");
  EXPECT_TRUE(ends_with(fit_run(work, "--out rig"), 3, {"ecord"}));
  EXPECT_FALSE(work.has("rig/scenario.yaml"));
}

TEST(FitCommand, JointsNeedTheirRobot) {
  EXPECT_TRUE(ends_with(fit_run(Workspace(), "--joints joints.csv"), 2, {"--urdf"}));
}

}  // namespace
}  // namespace plumbline
