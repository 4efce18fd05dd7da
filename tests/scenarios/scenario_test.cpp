#include "engine/scenario.hpp"

#include "engine/recorded_run.hpp"
#include "engine/shipped.hpp"
#include "support/matchers.hpp"

namespace plumbline {
namespace {

std::string error_in(const std::string& keys) {
  return input_error([&] {
    Scenario(ScenarioSource::parse(KeyFile({"mine.yaml", "format: 1\nexperiment: two_way\n" + keys})));
  });
}

TEST(Scenario, ShippedFilesListEveryKeyWithItsUnitAndHelp) {
  ASSERT_THAT(kScenarios.names(), Not(IsEmpty()));
  for (const std::string& name : kScenarios.names()) {
    EXPECT_EQ(Scenario(ScenarioSource::load(name)).to_yaml(), read_text(kScenarios.find(name)).content)
        << "Refresh it with: plumbline scenarios " << name;
  }
}

TEST(Scenario, ErrorsNameTheFileLineKeyAndRemedy) {
  EXPECT_THAT(error_in("noise:\n  joint_angel: 1\n"),
              AllOf(HasSubstr("mine.yaml:4"), HasSubstr("joint_angel"), HasSubstr("'noise.joint_angle'")));
  EXPECT_THAT(error_in("method: paper\nmethod: best\n"),
              AllOf(HasSubstr("mine.yaml:4"), HasSubstr("duplicate key 'method'")));
  EXPECT_THAT(error_in("noise.joint_lag: 0\nnoise: {joint_lag: 1}\n"), HasSubstr("duplicate"));
  EXPECT_THAT(error_in("noise: {joint_angle: -1}\n"),
              AllOf(HasSubstr("mine.yaml:3"), HasSubstr("from 0 to 1 rad")));
  EXPECT_THAT(error_in("physics: bulet\n"), HasSubstr("Did you mean 'bullet'"));
  EXPECT_THAT(error_in("rate: .nan\n"), HasSubstr("must be a number"));
  EXPECT_THAT(error_in("floor_readings: 1.5\n"), HasSubstr("whole number"));
  EXPECT_THAT(error_in("robot: peper\n"), HasSubstr("Did you mean 'pepper'"));
  EXPECT_THAT(error_in("robot: rover\n"), HasSubstr("motion.yaw_joint"));
  EXPECT_THAT(error_in("a: [1\n"), HasSubstr("mine.yaml:"));
  EXPECT_THAT(error_in("---\nrate: 50\n"), HasSubstr("second document"));
}

TEST(Scenario, OverridesSurviveWritingAndReading) {
  const Scenario changed(ScenarioSource::load("two_way").with(
      {"device.translation.z=0.3", "noise.joint_angle=1e-7", "motion.scale=0.5"}));
  const Scenario again(ScenarioSource::parse(KeyFile({"copy.yaml", changed.to_yaml()})));
  EXPECT_EQ(again.schema().find("device.translation").get(), "[0.12, 0.12, 0.3]");
  EXPECT_EQ(again.to_yaml(), changed.to_yaml());
}

RecordedRun run_of(const std::string& name, std::vector<std::string> assignments) {
  assignments.emplace_back("physics=kinematic");
  return record_run(Scenario(ScenarioSource::load(name).with(assignments)), {});
}

TEST(Scenario, ACalibrationWaitsAsLongAsItIsToldOrForTheTrueLag) {
  const auto with_wait = [](const std::string& wait) {
    return run_of("two_way", {"noise.joint_lag=1", "sensor_wait=" + wait}).outcome.metrics;
  };
  EXPECT_EQ(with_wait("auto"), with_wait("1"));
  EXPECT_LT(with_wait("1").at(0), 0.03);
  EXPECT_NE(with_wait("0"), with_wait("1"));
  const RecordedRun shipped = run_of("two_way", {"noise.joint_lag=0.5"});
  EXPECT_LT(shipped.outcome.metrics.at(0), 0.03);
  EXPECT_THAT(shipped.warnings, IsEmpty());
  EXPECT_THAT(run_of("two_way", {"noise.joint_lag=2"}).warnings, testing::Contains(HasSubstr("sensor_wait")));
  EXPECT_THAT(run_of("two_way", {}).warnings, IsEmpty());
  EXPECT_EQ(Scenario(ScenarioSource::parse(KeyFile({"mine.yaml", "format: 1\nexperiment: two_way\n"})))
                .schema()
                .find("sensor_wait")
                .get(),
            "auto");
}

TEST(Scenario, EachStreamIsExportedAtItsOwnRate) {
  const RecordedRun run = run_of("rough_hardware", {"duration=4"});
  const auto lines = [&](const std::string& name) {
    return std::ranges::count(std::ranges::find(run.recordings, name, &OutputFile::name)->content, '\n');
  };
  EXPECT_EQ(lines("truth.tum") - lines("head.tum"), 4 * (100 - 30));
  EXPECT_EQ(lines("truth.tum") - lines("device.tum"), 4 * (100 - 72));
}

TEST(Scenario, TheLocalizersKeysDecideWhenTheMountHasMoved) {
  const auto recalibrate = [](const std::string& above) {
    const Scenario scenario(ScenarioSource::load("loose_mount")
                                .with({"physics=kinematic", "localizer.recalibrate_above=" + above}));
    const std::vector<std::string> names = scenario.setup().metric_names();
    return run_trial(scenario.setup(), {})
        .metrics.at(std::ranges::find(names, "recalibrate") - names.begin());
  };
  EXPECT_EQ(recalibrate("0.03"), 1);
  EXPECT_EQ(recalibrate("0.5"), 0);
}

}  // namespace
}  // namespace plumbline
