#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "support/workspace.hpp"

namespace plumbline {
namespace {

/// The mean position error of `horizontal` in Bullet over that in the kinematic plant, on the same draws.
double error_ratio(const std::filesystem::path& urdf) {
  const Workspace workspace;
  const auto total_error = [&](const std::string& physics) {
    double total = 0;
    for (int trial = 0; trial < 3; ++trial) {
      const ShellResult run =
          workspace.shell("plumbline run horizontal --json --set physics=" + physics + " --trial " +
                          std::to_string(trial) + " --set robot='" + urdf.string() + "'");
      EXPECT_EQ(run.status, 0) << run.err;
      total += nlohmann::json::parse(run.out).at("metrics").at("position_error_m").get<double>();
    }
    return total;
  };
  return total_error("bullet") / total_error("kinematic");
}

TEST(MakersRobots, CalibrateInBulletAsInTheKinematicPlant) {
  if (dataset("robots").empty()) GTEST_SKIP() << "PLUMBLINE_DATASETS is not set";
  for (const char* file :
       {"tiago/tiago_48_hey5.urdf", "pr2/example-robot-data/robots/pr2_description/urdf/pr2.urdf",
        "pepper/pepper_description/urdf/pepper1.0_generated_urdf/pepper.urdf",
        "turtlebot3/turtlebot3_description/urdf/turtlebot3_burger.urdf",
        "stretch/stretch_urdf/RE1V0/stretch_description_RE1V0_tool_stretch_gripper.urdf"}) {
    EXPECT_LT(error_ratio(dataset("robots") / file), 1.5) << file;
  }
}

TEST(MakersRobots, ASkidBaseIsSaidToSlip) {
  if (dataset("robots").empty()) GTEST_SKIP() << "PLUMBLINE_DATASETS is not set";
  const std::filesystem::path husky = dataset("robots") / "husky/husky_description/urdf/husky.urdf";
  const ShellResult run = Workspace().shell("plumbline run horizontal --set robot='" + husky.string() + "'");
  EXPECT_EQ(run.status, 0);
  EXPECT_NE(run.err.find("a skid base does in every turn"), std::string::npos) << run.err;
}

}  // namespace
}  // namespace plumbline
