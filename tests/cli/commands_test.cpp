#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "support/matchers.hpp"

namespace plumbline {
namespace {

using nlohmann::json;

TEST(Commands, RunPrintsOneObjectAndWritesNothingUnasked) {
  const Workspace here;
  const ShellResult result = here.shell("plumbline run two_way --seed 4 --trial 2 --json && ls >&2");
  ASSERT_TRUE(ends_with(result, 0));
  EXPECT_EQ(result.err, "");
  const json parsed = json::parse(result.out);
  EXPECT_EQ(parsed["format"], 1);
  EXPECT_EQ(parsed["seed"], 4);
  EXPECT_EQ(parsed["scenario"]["noise.device_position"], 0.002);
  EXPECT_LT(parsed["metrics"]["position_error_m"], 0.05);
}

TEST(Commands, SweepGivesTheSameBytesWithAnyJobsAndItsTrialsReplay) {
  const Workspace here;
  ASSERT_TRUE(ends_with(
      here.shell(
          "for j in 1 2 5; do plumbline sweep two_way --trials 30 --seed 9 --jobs $j --out $j || exit; done"),
      0));
  EXPECT_EQ(here.read("1/trials.csv"), here.read("2/trials.csv"));
  EXPECT_EQ(here.read("1/trials.csv"), here.read("5/trials.csv"));
  EXPECT_EQ(here.read("1/summary.json"), here.read("5/summary.json"));
  const json replay = json::parse(here.shell("plumbline run two_way --seed 9 --trial 17 --json").out);
  EXPECT_EQ(std::stod(here.shell("grep ^0,17, 1/trials.csv | cut -d, -f3").out),
            replay["metrics"]["position_error_m"]);
}

TEST(Commands, CalibrateReadsWhatRunExports) {
  const Workspace here;
  const ShellResult result = here.shell(
      "plumbline run horizontal --out run >/dev/null && plumbline calibrate --method paper "
      "--robot run/robot.tum --device run/device.tum --floor run/floor.txt --out mount --json");
  ASSERT_TRUE(ends_with(result, 0));
  EXPECT_EQ(result.out, here.read("mount/calibration.json"));
  const json simulated = json::parse(here.read("run/calibration.json"))["head_from_device"]["translation"];
  for (int i = 0; i < 3; ++i)
    EXPECT_NEAR(json::parse(result.out)["head_from_device"]["translation"][i], simulated[i], 1e-6);
  EXPECT_TRUE(here.has("mount/calibration.yaml") && here.has("mount/report.html"));
}

TEST(Commands, BadInputExitsTwoWithTheCause) {
  const Workspace here;
  here.write("poses.tum", "0 0 0 0 0 0 0 1\n1 0 zero 0 0 0 0 1\n2 0 0 0 0 0 0 1\n");
  here.write("broken.urdf", "<robot name='r'>\n<link name='a'>\n</robot>\n");
  here.write("orphan.urdf",
             "<robot name='r'>\n<link name='base'/><link name='head'/>\n<joint name='j' type='fixed'>"
             "<parent link='bace'/><child link='head'/></joint></robot>\n");
  EXPECT_TRUE(ends_with(here.shell("plumbline run two_wya"), 2, {"two_way"}));
  EXPECT_TRUE(ends_with(here.shell("plumbline run two_way --set noise.joint_lgg=0"), 2, {"noise.joint_lag"}));
  EXPECT_TRUE(ends_with(here.shell("plumbline run two_way --sede 3"), 2, {"--seed"}));
  EXPECT_TRUE(ends_with(here.shell("plumbline run two_way --seed -3"), 2, {"--seed"}));
  EXPECT_TRUE(ends_with(here.shell("plumbline calbrate"), 2, {"calibrate"}));
  EXPECT_TRUE(ends_with(here.shell("plumbline run two_way --set robot=broken.urdf"), 2, {"broken.urdf:2"}));
  EXPECT_TRUE(
      ends_with(here.shell("plumbline run two_way --set robot=orphan.urdf"), 2, {"orphan.urdf:3", "'base'"}));
  EXPECT_TRUE(ends_with(here.shell("plumbline calibrate --robot poses.tum --device poses.tum"), 2,
                        {"poses.tum:2", "zero"}));
  EXPECT_TRUE(
      ends_with(here.shell("plumbline calibrate --robot absent.tum --device poses.tum"), 2, {"absent.tum"}));
  EXPECT_TRUE(ends_with(here.shell("plumbline run two_way --out poses.tum"), 2, {"poses.tum"}));
}

TEST(Commands, TooLittleMotionExitsThreeAndSaysWhatToAdd) {
  const Workspace here;
  EXPECT_TRUE(ends_with(here.shell("plumbline run two_way --set motion.scale=0"), 3, {"two axes"}));
  EXPECT_TRUE(ends_with(here.shell("plumbline run horizontal --set motion.turns=0"), 3, {"two axes"}));
  EXPECT_TRUE(ends_with(here.shell("plumbline run horizontal --set floor_readings=0"), 3, {"floor"}));
}

TEST(Commands, AFailedWriteLeavesEarlierResultsWhole) {
  const Workspace here;
  ASSERT_TRUE(
      ends_with(here.shell("plumbline run head_shake --set duration=3 --out out && cp -r out before"), 0));
  EXPECT_NE(here.shell("ulimit -f 20; plumbline run head_shake --set duration=3 --seed 2 --out out").status,
            0);
  EXPECT_TRUE(ends_with(here.shell("diff -r out before >&2"), 0));
}

TEST(Localize, TellsWhatItDidAndWarnsOfARunawayAndAnUnknownLag) {
  const Workspace here;
  // The robot stands still. Its tracker is silent from second 2 to 3, and flies off from second 5.
  std::string head;
  std::string odometry;
  std::string device;
  for (int tick = 0; tick <= 500; ++tick) {
    const double flight = 500 * std::max(0.0, tick / 50.0 - 5);
    head += fmt::format("{} 0 0 1 0 0 0 1\n", 100 + tick / 50.0);
    odometry += fmt::format("{} 0 0 0 0 0 0 1\n", 100 + tick / 50.0);
    if (tick <= 100 || tick >= 150)
      device += fmt::format("{} {} 0 {} 0 0 0 1\n", 60 + tick / 50.0, flight, 1000 + flight);
  }
  here.write("head.tum", head + "111 0 0 1 0 0 0 1\n");
  here.write("odometry.tum", odometry);
  here.write("device.tum", device);
  here.write(
      "mount.json",
      R"({"format": 1, "head_from_device": {"translation": [0, 0, 0], "quaternion_xyzw": [0, 0, 0, 1]}})");
  const std::string localize =
      "plumbline localize --head head.tum --odometry odometry.tum --device device.tum --device-scale 0.001 "
      "--calibration mount.json --time-offset 40 --out foot.tum ";
  const ShellResult result = here.shell(localize + "--plot foot.svg");
  ASSERT_TRUE(ends_with(result, 0, {"ran away from 5.", "to 10.00 s", "lag is unknown", "did not move"}));
  EXPECT_THAT(result.out, AllOf(HasSubstr("502 rows read from head.tum, 501 used"), HasSubstr("1 gap of"),
                                HasSubstr("40.0000 s added to the device's stamps, from --time-offset")));
  EXPECT_THAT(here.read("foot.svg"),
              AllOf(HasSubstr("from above"), HasSubstr("Joint lag"), HasSubstr("runs away")));
  const auto facts = nlohmann::json::parse(here.shell(localize + "--json").out);
  EXPECT_EQ(facts["inputs"]["device"]["gaps"], 1);
  EXPECT_EQ(facts["device_scale"], 0.001);
  EXPECT_TRUE(facts["lag_s"].is_null());
  ASSERT_EQ(facts["runaway_stamps_s"].size(), 1);
  EXPECT_NEAR(facts["runaway_stamps_s"][0][0].get<double>(), 65.5, 0.5);
  EXPECT_GT(facts["position_sigma_m"]["last"].get<double>(), 0.02);
}

}  // namespace
}  // namespace plumbline
