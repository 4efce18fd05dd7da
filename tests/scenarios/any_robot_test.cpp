#include <nlohmann/json.hpp>

#include "calibration/planning/head_joints.hpp"
#include "engine/recorded_run.hpp"
#include "engine/robot_choices.hpp"
#include "engine/shipped.hpp"
#include "plumbline/calibration_plan.hpp"
#include "plumbline/files.hpp"
#include "support/matchers.hpp"

namespace plumbline {
namespace {

using testing::Contains;

Scenario scenario_of(const std::string& name, const std::vector<std::string>& settings) {
  return Scenario(ScenarioSource::load(name).with(settings));
}

double metric(const Scenario& scenario, const Outcome& outcome, const std::string& name) {
  const std::vector<std::string> names = scenario.setup().metric_names();
  return outcome.metrics.at(std::ranges::find(names, name) - names.begin());
}

/// Adds a link that hangs from the last one, and makes it the head.
void extend(RobotModel& robot, const Vector3& origin, const Vector3& axis, double limit) {
  const int index = static_cast<int>(robot.links.size());
  robot.links.push_back({.parent = index - 1,
                         .joint = {.name = "j" + std::to_string(index),
                                   .kind = Joint::Kind::kRevolute,
                                   .parent_from_joint = {Quaternion::Identity(), origin},
                                   .axis = axis,
                                   .lower = -limit,
                                   .upper = limit}});
  robot.chain.push_back(robot.head = index);
}

TEST(AnyRobot, AHeadThatAMimicKeepsLevelHasNoTiltAndNoPlan) {
  RobotModel robot{.links = {Link{}}};
  extend(robot, {0, 0, 1}, Vector3::UnitZ(), 1.5);
  extend(robot, {0, 0, 0.1}, Vector3::UnitY(), 1.5);
  EXPECT_EQ(find_head_joints(robot).tilt, 1);
  extend(robot, {0.2, 0, 0}, Vector3::UnitY(), 1.5);
  robot.chain.pop_back();
  robot.links.back().joint.leader = 2;
  robot.links.back().joint.multiplier = -1;
  EXPECT_EQ(find_head_joints(robot).pan, 0);
  EXPECT_EQ(find_head_joints(robot).tilt, std::nullopt);
  EXPECT_THAT(input_error([&] { plan_calibration(robot); }), HasSubstr("No plan"));
}

TEST(AnyRobot, AnArmsPlanStaysAboveTheFloorAndTakesTheShortWay) {
  RobotModel arm{.links = {Link{}}};
  extend(arm, {0, 0, 0.1}, Vector3::UnitZ(), 2 * kPi);
  extend(arm, {0, 0, 0.05}, Vector3::UnitY(), 2 * kPi);
  extend(arm, {0.5, 0, 0}, Vector3::UnitY(), kPi);
  extend(arm, {0.5, 0, 0}, Vector3::UnitX(), 2 * kPi);
  for (const int poses : {5, 20}) {
    const std::vector<PlannedStop> stops = plan_calibration(arm, {.poses = poses}).stops;
    ASSERT_THAT(stops, SizeIs(poses));
    for (size_t i = 1; i < stops.size(); ++i) {
      const JointVector move = stops[i].joints - stops[i - 1].joints;
      EXPECT_LE(move.cwiseAbs().maxCoeff(), kPi);
      for (int step = 0; step <= 200; ++step) {
        const auto foot_from_link = arm.foot_from_links(stops[i - 1].joints + move * step / 200);
        ASSERT_GT(foot_from_link[3].translation.z(), 0.03);
        ASSERT_GT(foot_from_link[4].translation.z(), 0.2);
      }
    }
  }
}

/// The shipped pepper with other names for its neck, and less room to look up.
std::string renamed_pepper(const Workspace& here) {
  std::string urdf = read_text(kRobots.find("pepper")).content;
  for (const auto& [from, to] :
       {std::pair<std::string, std::string>{"head_yaw", "a"}, {"head_pitch", "b"}, {"-0.707", "-0.2"}})
    urdf.replace(urdf.find(from), from.size(), to);
  here.write("renamed.urdf", urdf);
  return here.path("renamed.urdf").string();
}

TEST(AnyRobot, SwingsFindTheirJointsByAxisAndFitTheirRange) {
  const Workspace here;
  const Scenario scenario =
      scenario_of("head_shake", {"robot=" + renamed_pepper(here), "physics=kinematic", "duration=4"});
  const RecordedRun run = record_run(scenario, {});
  EXPECT_THAT(run.warnings, testing::ElementsAre(AllOf(HasSubstr("'b'"), HasSubstr("-0.2 to 0.637"))));
  EXPECT_NEAR(std::ranges::max(run.trace.of("Joint angle", "a")), 0.8, 0.01);
  EXPECT_NEAR(std::ranges::max(run.trace.of("Joint angle", "b")), 0.637, 0.01);
  EXPECT_THAT(input_error([] { scenario_of("head_shake", {"head_yaw.joint=neck"}); }), HasSubstr("'neck'"));
}

TEST(AnyRobot, ARunRecordsItsChoicesAndItsScenarioTakesAnotherRobot) {
  const Workspace here;
  renamed_pepper(here);
  EXPECT_TRUE(ends_with(here.shell("plumbline run two_way --set robot=renamed.urdf --out out"), 0,
                        {"head_link head", "left_wheel,right_wheel", "head_yaw a; head_pitch b"}));
  EXPECT_EQ(nlohmann::json::parse(here.read("out/result.json"))["chosen"]["head_pitch"], "b");
  EXPECT_THAT(here.read("out/scenario.yaml"), HasSubstr("  head_pitch: \"b\""));
  EXPECT_THAT(here.read("out/report.html"), HasSubstr("head_yaw a; head_pitch b"));
  EXPECT_TRUE(ends_with(here.shell("plumbline run out/scenario.yaml --set robot=pepper"), 0));
}

TEST(AnyRobot, BadKeysNameTheirRemedy) {
  const auto error = [](const std::string& setting) {
    return input_error([&] { scenario_of("head_shake", {setting}); });
  };
  EXPECT_THAT(error("hold=hip_roll"), HasSubstr("JOINT=POSITION"));
  EXPECT_THAT(error("hold=hip_roll=0,hip_roll=0.1"), HasSubstr("twice"));
  EXPECT_THAT(error("drive.sideways=0.1"), HasSubstr("holonomic"));
}

TEST(AnyRobot, AFallIsAFailedTrial) {
  const Scenario scenario = scenario_of(
      "head_shake", {"device.mass=20", "device.translation=1.5,0,0", "motor_strength=100", "duration=4"});
  EXPECT_THAT(run_trial(scenario.setup(), {}).failure, HasSubstr("fell over"));
  EXPECT_THAT(record_run(scenario, {}).outcome.metrics, IsEmpty());
}

TEST(AnyRobot, ASweepSaysOnceThatAMotorIsTooWeak) {
  const Workspace here;
  const ShellResult result =
      here.shell("plumbline sweep two_way --set device.mass=6 --trials 3 --jobs 1 --out out");
  EXPECT_TRUE(ends_with(result, 0, {"motor_strength"}));
  EXPECT_EQ(result.err.find("'head_pitch'"), result.err.rfind("'head_pitch'"));
}

TEST(AnyRobot, ASlantingDriveIsNotTakenForATurnOfTheMount) {
  const Scenario scenario = scenario_of("sideways", {"physics=kinematic", "drive.speed=0.3",
                                                     "drive.sideways=0.04", "localizer.drives_forward=true"});
  const RecordedRun run = record_run(scenario, {}, Recording::kEndOnly);
  EXPECT_THAT(run.warnings, Contains(HasSubstr("'localizer.drives_forward'")));
  EXPECT_EQ(metric(scenario, run.outcome, "recalibrate"), 0);
}

TEST(AnyRobot, SidewaysMovesToTheLeft) {
  const RecordedRun run = record_run(scenario_of("sideways", {"drive.turn_amplitude=0", "duration=5"}), {});
  EXPECT_NEAR(run.scene.world_from_foot.translation.x(), 0, 0.1);
  EXPECT_NEAR(run.scene.world_from_foot.translation.y(), 1.13, 0.1);
}

TEST(AnyRobot, PublicRobotsShakeTheirHeadsAndCalibrate) {
  REQUIRE_DATASETS();
  for (const auto& [file, pan, tilt] : std::vector<std::array<std::string, 3>>{
           {"pepper/pepper_description/urdf/pepper1.0_generated_urdf/pepper.urdf", "HeadYaw", "HeadPitch"},
           {"tiago/tiago_48_hey5.urdf", "head_1_joint", "head_2_joint"},
           {"stretch/stretch_urdf/RE1V0/stretch_description_RE1V0_tool_stretch_gripper.urdf",
            "joint_head_pan", "joint_head_tilt"},
           {"pr2/example-robot-data/robots/pr2_description/urdf/pr2.urdf", "head_pan_joint",
            "head_tilt_joint"},
           {"ur5/example-robot-data/robots/ur_description/urdf/ur5_robot.urdf", "wrist_2_joint",
            "wrist_3_joint"}}) {
    SCOPED_TRACE(file);
    const std::string robot = "robot=" + dataset("robots/" + file).string();
    const Scenario shake = scenario_of("head_shake", {robot});
    EXPECT_THAT(choices_text(shake.setup().robot()),
                AllOf(HasSubstr("head_yaw " + pan), HasSubstr("head_pitch " + tilt)));
    const Outcome shaken = run_trial(shake.setup(), {});
    ASSERT_EQ(shaken.failure, "");
    EXPECT_LT(metric(shake, shaken, "rms_drift_best_m"), metric(shake, shaken, "rms_drift_none_m"));
    const Scenario planned = scenario_of("planned_head", {robot});
    const Outcome calibrated = run_trial(planned.setup(), {});
    ASSERT_EQ(calibrated.failure, "");
    EXPECT_LT(metric(planned, calibrated, "position_error_m"), 0.015);
  }
}

}  // namespace
}  // namespace plumbline
