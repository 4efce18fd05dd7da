#include <fmt/format.h>

#include "engine/scenario.hpp"
#include "plumbline/files.hpp"
#include "support/matchers.hpp"

// The files in tests/release-1.1 are what that release newly stores. They are never edited.

namespace plumbline {
namespace {

const std::filesystem::path kRelease = PLUMBLINE_SOURCE "/tests/release-1.1";

TEST(Release11, CalibrationsKeepWhatWasMended) {
  for (const char* name : {"calibration.json", "calibration.yaml"}) {
    const Calibration calibration = read_calibration(kRelease / name);
    EXPECT_THAT(calibration.head_from_device,
                IsNearPose(Pose{Quaternion::Identity(), {0.12, 0.12, 0.12}}, 0.01, 0.01));
    EXPECT_EQ(calibration.device_mended.scale, 0.001);
    EXPECT_EQ(calibration.robot_mended.scale, 1);
    EXPECT_NEAR(calibration.robot_filter, 0.112, 0.001);
    EXPECT_NEAR(calibration.translation_rms, 0.0049, 0.0001);
    EXPECT_NEAR(calibration.rotation_rms, 0.0102, 0.0001);
    EXPECT_THAT(calibration.warnings, SizeIs(2));
  }
}

TEST(Release11, AResolvedScenarioAndAFittedRigRun) {
  const Scenario rough(ScenarioSource::load(kRelease / "scenario.yaml"));
  EXPECT_EQ(rough.schema().find("device.translation_spread").get(), "0.01");
  EXPECT_EQ(rough.schema().find("noise.joint_backlash").get(), "0.002");
  EXPECT_EQ(rough.setup().robot().base_kind(), BaseKind::kHolonomic);
  EXPECT_THAT(run_trial(rough.setup(), {}).failure, IsEmpty());

  const Scenario rig(ScenarioSource::load(kRelease / "rig/scenario.yaml"));
  ASSERT_EQ(rig.setup().metrics().at(0).name, "position_error_m");
  EXPECT_LT(run_trial(rig.setup(), {}).metrics.at(0), 0.01);
}

TEST(Release11, AStudyWithCasesAndALimitResumes) {
  const Workspace here;
  EXPECT_TRUE(ends_with(
      here.shell(fmt::format("cp -r {0}/sweep . && plumbline sweep {0}/study.yaml --resume --out sweep >&2",
                             shell_word(kRelease))),
      0, {"Resuming after", "Every expectation is met"}));
  const auto rows = split(trim(here.read("sweep/trials.csv")), '\n');
  EXPECT_THAT(rows, SizeIs(17));
  const auto stored = split(read_text(kRelease / "sweep/trials.partial.csv").content, '\n');
  EXPECT_EQ(rows.at(0), stored.at(0));
  EXPECT_EQ(rows.at(1), stored.at(1));
}

TEST(Release11, EveryOptionIsStillOffered) {
  const Workspace here;
  for (const std::string& line : split(trim(read_text(kRelease / "options.txt").content), '\n')) {
    const auto words = split(line, ' ');
    const std::string help = here.shell("plumbline " + words[0] + " --help").out;
    for (size_t i = 1; i < words.size(); ++i)
      EXPECT_THAT(help, testing::ContainsRegex("  " + words[i] + "[ \n]"));
  }
}

}  // namespace
}  // namespace plumbline
