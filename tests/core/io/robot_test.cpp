#include <fmt/format.h>

#include "io/robots/robot_summary.hpp"
#include "io/robots/urdf_reader.hpp"
#include "support/matchers.hpp"

namespace plumbline {
namespace {

std::string part(const std::string& name, const std::string& parent, const std::string& type,
                 const std::string& xyz, const std::string& axis, const std::string& in_joint = "",
                 const std::string& in_link = "") {
  return fmt::format(
      R"(<link name="{0}">{6}</link><joint name="{0}_j" type="{2}"><parent link="{1}"/><child link="{0}"/>
    <origin xyz="{3}"/><axis xyz="{4}"/><limit lower="-1" upper="1" effort="9" velocity="9"/>{5}</joint>)",
      name, parent, type, xyz, axis, in_joint, in_link);
}

std::string axle(const std::string& name, const std::string& parent, double x) {
  const std::string ball = R"(<collision><geometry><sphere radius="0.1"/></geometry></collision>)";
  return part(name + "_l", parent, "continuous", fmt::format("{} 0.2 0", x), "0 1 0", "", ball) +
         part(name + "_r", parent, "continuous", fmt::format("{} -0.2 0", x), "0 1 0", "", ball);
}

RobotModel robot_of(const std::string& parts, const RobotChoices& choices = {}) {
  return parse_robot({"r.urdf", R"(<robot name="r"><link name="root"/>)" + parts + "</robot>"}, choices);
}

TEST(Robots, OfMakersHaveTheRightHeadAndBase) {
  REQUIRE_DATASETS();
  const auto check = [](const std::string& file, const std::string& head, double height,
                        const std::string& base) {
    const RobotModel robot = read_robot(dataset("robots/" + file), {});
    EXPECT_EQ(name_of(robot.base_kind()), base) << file;
    if (head.empty()) {
      EXPECT_THAT(robot.chain, IsEmpty()) << file;
      return;
    }
    EXPECT_EQ(robot.links[robot.head].name, head);
    if (height > 0) {
      EXPECT_NEAR(head_height(robot), height, 0.002) << file;
    }
  };
  check("pepper/pepper_description/urdf/pepper1.0_generated_urdf/pepper.urdf", "Head", 0.990, "holonomic");
  check("tiago/tiago_48_hey5.urdf", "head_2_link", 0.987, "differential");
  check("stretch/stretch_urdf/RE1V0/stretch_description_RE1V0_tool_stretch_gripper.urdf", "link_head_tilt",
        1.302, "differential");
  check("pr2/example-robot-data/robots/pr2_description/urdf/pr2.urdf", "head_tilt_link", 1.172, "holonomic");
  check("ur5/example-robot-data/robots/ur_description/urdf/ur5_robot.urdf", "tool0", 0, "fixed");
  check("husky/husky_description/urdf/husky.urdf", "", 0, "skid");
  check("turtlebot3/turtlebot3_description/urdf/turtlebot3_burger.urdf", "", 0, "differential");
}

TEST(Robots, AreClassifiedByTheirWheels) {
  EXPECT_EQ(robot_of(axle("a", "root", 0)).base, BaseKind::kDifferential);
  EXPECT_EQ(robot_of(axle("a", "root", 0) + axle("b", "root", 0.3)).base, BaseKind::kSkid);
  EXPECT_EQ(robot_of(axle("mecanum", "root", 0) + axle("b", "root", 0.3)).base, BaseKind::kHolonomic);
  EXPECT_EQ(robot_of(part("body", "root", "planar", "0 0 0", "0 0 1")).base, BaseKind::kHolonomic);
  const RobotModel dummy = robot_of(part("virtual_x", "root", "prismatic", "0 0 0", "1 0 0") +
                                    part("virtual_y", "virtual_x", "prismatic", "0 0 0", "0 1 0") +
                                    part("body", "virtual_y", "continuous", "0 0 0", "0 0 1"));
  EXPECT_EQ(dummy.base, BaseKind::kHolonomic);
  EXPECT_THAT(dummy.chain, IsEmpty());
  EXPECT_THAT(input_error([] { robot_of("", {.base = BaseKind::kSkid}); }),
              HasSubstr("needs a left and a right"));
}

TEST(Robots, KeepTheSignOfAReversedJoint) {
  const RobotModel robot = robot_of(
      part("leg", "root", "revolute", "0.1 0 -0.5", "0 1 0") + axle("a", "leg", 0), {.head_link = "root"});
  ASSERT_EQ(robot.find_joint("leg_j"), 0);
  const Pose root_from_foot =
      Pose{rotation_exp({0, 0.3, 0}), {0.1, 0, -0.5}} * Pose{.translation = {0, 0, -0.1}};
  EXPECT_THAT(robot.foot_from_head(JointVector::Constant(1, 0.3)),
              IsNearPose(root_from_foot.inverse(), 1e-9, 1e-7));
}

TEST(Robots, FollowMimicsAndHoldJoints) {
  const std::string rest =
      part("b", "a", "revolute", "0 0 0", "0 1 0", R"(<mimic joint="a_j" multiplier="2"/>)") +
      part("head", "b", "revolute", "0 0 0", "0 1 0", R"(<mimic joint="b_j" multiplier="-1.5"/>)");
  const std::string neck = part("a", "root", "revolute", "0 0 1", "0 1 0") + rest;
  const RobotModel robot = robot_of(neck);
  ASSERT_THAT(robot.chain, SizeIs(1));
  EXPECT_NEAR(rotation_angle(robot.foot_from_head(JointVector::Constant(1, 0.2)).rotation), 0, 1e-7);
  EXPECT_THAT(robot_of(neck, {.held = {{"a_j", 0.1}}}).chain, IsEmpty());
  EXPECT_THAT(input_error([&] { robot_of(neck, {.held = {{"a_j", 2}}}); }), HasSubstr("cannot be held"));
  EXPECT_THAT(input_error([&] { robot_of(neck, {.held = {{"a_jj", 0}}}); }), HasSubstr("'a_j'"));
  EXPECT_THAT(input_error([&] {
                robot_of(part("a", "root", "revolute", "0 0 1", "0 1 0", R"(<mimic joint="b_j"/>)") + rest);
              }),
              HasSubstr("circle"));
}

TEST(Robots, InXacroAreNamedAsSuch) {
  EXPECT_THAT(input_error([] { robot_of(part("a", "root", "fixed", "${x} 0 0", "0 0 1")); }),
              HasSubstr("xacro r.urdf >"));
  EXPECT_THAT(robot_of("<xacro:arm/>").warnings, testing::Contains(HasSubstr("xacro")));
}

}  // namespace
}  // namespace plumbline
