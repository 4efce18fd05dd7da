#include "engine/recorded_run.hpp"
#include "support/matchers.hpp"

namespace plumbline {
namespace {

TEST(DrawnMount, IsTheOneThatACorrectionIsGivenOrCalibrates) {
  for (const std::string first : {"false", "true"}) {
    const Scenario scenario(
        ScenarioSource::load("head_shake")
            .with({"physics=kinematic", "duration=2", "noise.only=odometry", "calibrate_first=" + first,
                   "device.translation_spread=0.2", "device.rotation_spread=1"}));
    const Vector3 mount = scenario.setup().start({})->simulator().true_head_from_device().translation;
    EXPECT_GT((mount - Vector3(0.083, 0.031, 0.129)).norm(), 0.05);
    const RecordedRun run = record_run(scenario, {});
    EXPECT_LT(run.outcome.metrics.at(0), 1e-5) << first;
    EXPECT_NEAR(run.trace.of("Mount slip", "x true").back(), 0, 1e-9);
  }
}

TEST(Clipping, ASweepWarnsOnce) {
  const Workspace here;
  const ShellResult result = here.shell(
      "plumbline sweep head_shake --set physics=kinematic --set duration=4 --vary drive.speed=0.1,1,2 "
      "--trials 2 --out out");
  EXPECT_TRUE(ends_with(result, 0, {"In 2 of 3 cells", "'drive.speed'", "'base.speed'"}));
  EXPECT_EQ(result.err.find("'drive.speed'"), result.err.rfind("'drive.speed'"));
  EXPECT_THAT(here.read("out/report.html"), HasSubstr("In 2 of 3 cells"));
}

}  // namespace
}  // namespace plumbline
