#include "engine/shipped.hpp"
#include "io/robots/urdf_reader.hpp"
#include "plumbline/files.hpp"
#include "plumbline/simulator.hpp"
#include "support/matchers.hpp"

namespace plumbline {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr double kRadius = 0.06;

RobotModel shipped(const std::string& name) { return read_urdf(kRobots.find(name)); }

/// A body of 12 kg on wheels, each given by its place and the heading of its axle.
RobotModel cart(BaseKind base, Roller::Kind kind, const std::vector<PlanarPose>& axles) {
  RobotModel robot{.base = base};
  robot.links.push_back({.mass = 12, .centre_of_mass = {0, 0, 0.1}, .inertia = 0.2 * Matrix3::Identity()});
  for (const PlanarPose& axle : axles) {
    robot.rollers.push_back({static_cast<int>(robot.links.size()), kind, kRadius});
    robot.links.push_back({.parent = 0,
                           .joint = {.name = "wheel" + std::to_string(robot.links.size()),
                                     .kind = Joint::Kind::kContinuous,
                                     .parent_from_joint = {to_pose(axle).rotation, {axle.x, axle.y, kRadius}},
                                     .axis = Vector3::UnitX(),
                                     .max_speed = 30,
                                     .max_effort = 10}});
  }
  return robot;
}

RobotModel omni_cart() {
  return cart(BaseKind::kHolonomic, Roller::Kind::kOmni,
              {{0.1, 0.17, 1.05}, {0.1, -0.17, -1.05}, {-0.2, 0, 0}});
}

RobotModel planar_cart() { return cart(BaseKind::kHolonomic, Roller::Kind::kOmni, {}); }

Simulator driven(const SimulatorSettings& settings, const RobotModel& robot, BaseVelocity velocity,
                 double sideways = 0) {
  Simulator simulator(settings, robot, {});
  for (int tick = 0; tick < 400; ++tick) simulator.step(robot.rest_joints(), velocity, sideways);
  simulator.hold(robot.rest_joints(), 150);
  return simulator;
}

void expect_plants_agree(const RobotModel& robot, BaseVelocity velocity, double sideways, double tolerance) {
  const Simulator ideal = driven({.physics = Physics::kKinematic}, robot, velocity, sideways);
  EXPECT_THAT(driven({}, robot, velocity, sideways).true_world_from_foot(),
              IsNearPose(ideal.true_world_from_foot(), tolerance, tolerance));
  EXPECT_THAT(to_pose(ideal.odometry()), IsNearPose(ideal.true_world_from_foot(), 0.05, 0.05));
}

TEST(Bases, HolonomicOnesMoveSidewaysOnOmniWheelsOrAPlanarMotor) {
  for (const RobotModel& robot : {omni_cart(), planar_cart()}) {
    const Simulator simulator = driven({}, robot, {}, 0.2);
    EXPECT_NEAR(simulator.odometry().y, 0.8, 0.01);
    EXPECT_NEAR(simulator.true_world_from_foot().translation.y() / simulator.odometry().y, 0.985, 0.004);
    expect_plants_agree(robot, {0.2, 0.5}, -0.2, 0.01);
  }
  EXPECT_THAT(driven({}, omni_cart(), {0.2, 0.5}, 0.2).warnings(), IsEmpty());
  EXPECT_THAT(driven({}, planar_cart(), {0.2, 0.5}, 0.2).warnings(), ElementsAre(HasSubstr("planar motor")));
  EXPECT_LT(driven({.wheel_friction = 0}, omni_cart(), {}, 0.2).true_world_from_foot().translation.norm(),
            0.02);
  EXPECT_EQ(driven({}, shipped("rover"), {}, 0.2).odometry().y, 0);
}

TEST(Bases, TheTopSpeedBoundsADiagonalCourse) {
  const PlanarPose end = driven({.physics = Physics::kKinematic}, omni_cart(), {3, 0}, 4).odometry();
  EXPECT_NEAR(end.x, 0.6 * 0.35 * 4, 0.01);
  EXPECT_NEAR(end.y, 0.8 * 0.35 * 4, 0.01);
}

TEST(Bases, WheelsThatCannotDriveOrCarryItGiveWayToAPlanarMotor) {
  RobotModel lopsided = omni_cart();
  lopsided.links[0].centre_of_mass.x() = 0.3;
  const RobotModel parallel = cart(BaseKind::kHolonomic, Roller::Kind::kOmni,
                                   {{0.2, 0.2, M_PI_2}, {0.2, -0.2, M_PI_2}, {-0.2, 0, M_PI_2}});
  for (const RobotModel& robot : {lopsided, parallel}) {
    EXPECT_THAT(driven({}, robot, {}).warnings(), ElementsAre(HasSubstr("planar motor")));
    expect_plants_agree(robot, {0.2, 0.5}, 0.1, 0.01);
  }
}

TEST(Bases, ASkidBaseDrivesTrueAndSlipsInTurns) {
  const RobotModel robot =
      cart(BaseKind::kSkid, Roller::Kind::kDriven,
           {{0.15, 0.2, M_PI_2}, {0.15, -0.2, -M_PI_2}, {-0.15, 0.2, M_PI_2}, {-0.15, -0.2, M_PI_2}});
  expect_plants_agree(robot, {0.3, 0}, 0, 0.01);
  const Simulator turned = driven({}, robot, {0, 0.3});
  // Without the widened track it would make under two thirds of the turn.
  EXPECT_THAT(to_planar(turned.true_world_from_foot()).yaw / turned.odometry().yaw,
              AllOf(testing::Gt(0.8), testing::Lt(1)));
}

TEST(Bases, AFootOffTheAxleSwingsAboutIt) {
  RobotModel robot = shipped("rover");
  robot.links[0].joint.parent_from_joint.translation.x() += 0.1;
  expect_plants_agree(robot, {0, 0.5}, 0, 0.01);
  const PlanarPose end = driven({}, robot, {0, 0.5}).odometry();
  EXPECT_LT((end * Vector2(0.1, 0) - Vector2(0.1, 0)).norm(), 1e-9);
}

TEST(Bases, LevelCastersAndLowHullsLeaveTheLoadOnTheWheels) {
  RobotModel robot = shipped("rover");
  robot.links[0].collisions.clear();
  robot.links[0].collision_hulls = {{{0.2, 0.1, -0.01}, {0.2, -0.1, -0.01}, {-0.2, 0, -0.01}, {0, 0, 0.2}}};
  for (const double x : {-0.17, 0.17}) {
    for (const double y : {-0.1, 0.1}) {
      robot.rollers.push_back({static_cast<int>(robot.links.size()), Roller::Kind::kCaster, 0.025});
      robot.links.push_back(
          {.parent = 0, .joint = {.parent_from_joint = {Quaternion::Identity(), {x, y, 0.024}}}});
    }
  }
  expect_plants_agree(robot, {0.3, 0}, 0, 0.01);
  expect_plants_agree(robot, {0, 0.5}, 0, 0.01);
}

TEST(Bodies, StayStableWithMissingOrAbsurdInertias) {
  for (const double inertia : {0.0, -1.0, 1e6, std::nan("")}) {
    RobotModel robot = shipped("pepper");
    for (Link& link : robot.links) link.inertia = inertia * Matrix3::Identity();
    expect_plants_agree(robot, {0.3, 0.3}, 0, 0.03);
  }
}

TEST(Bodies, HeldJointsAndMimicsCarryTheirMassWhereTheyAre) {
  RobotModel robot = shipped("pepper");
  const Joint slide{.kind = Joint::Kind::kPrismatic, .axis = Vector3::UnitX(), .max_effort = 1e4};
  robot.links.push_back({.parent = 0, .joint = slide, .mass = 30, .centre_of_mass = {0, 0, 0.5}});
  Joint& joint = robot.links.back().joint;
  const auto falls = [&](double yaw) {
    Simulator simulator({}, robot, {});
    JointVector targets = robot.rest_joints();
    for (int tick = 0; tick < 400; ++tick) {
      targets[2] = yaw * tick / 400;
      simulator.step(targets, {});
    }
    return simulator.has_fallen();
  };
  EXPECT_FALSE(falls(1));
  joint.held = 1;
  EXPECT_TRUE(falls(0));
  joint.held = 0;
  joint.leader = robot.chain[2];
  EXPECT_FALSE(falls(0));
  EXPECT_TRUE(falls(1.5));
}

TEST(PlantWarnings, NameTheJointAndTheKey) {
  RobotModel rover = shipped("rover");
  const RobotModel pepper = shipped("pepper");
  EXPECT_THAT(driven({}, rover, {0.35, 1}).warnings(), IsEmpty());
  EXPECT_THAT(driven({}, pepper, {0.35, 1}).warnings(), IsEmpty());
  EXPECT_THAT(driven({.wheel_friction = 0.01}, rover, {0.3, 0}).warnings(),
              ElementsAre(AllOf(HasSubstr("'left_wheel'"), HasSubstr("bullet.wheel_friction"))));
  EXPECT_THAT(driven({.motor_strength = 0.005}, rover, {0.3, 0}).warnings(),
              ElementsAre(AllOf(HasSubstr("'left_wheel'"), HasSubstr("motor_strength"))));
  EXPECT_THAT(driven({.motor_strength = 0.01}, planar_cart(), {0.3, 0}).warnings(),
              Contains(HasSubstr("motor_strength")));
  EXPECT_THAT(driven({.device = {.mass = 6}}, pepper, {}).warnings(),
              Contains(AllOf(HasSubstr("'head_pitch'"), HasSubstr("device.mass"))));
  EXPECT_THAT(driven({.device = {.mass = 6}, .motor_strength = 3}, pepper, {}).warnings(), IsEmpty());
  rover.links[rover.wheels->left].joint.max_speed = 4;
  for (const Physics physics : {Physics::kBullet, Physics::kKinematic}) {
    EXPECT_THAT(driven({.physics = physics}, rover, {0.3, 0}).warnings(),
                ElementsAre(AllOf(HasSubstr("'left_wheel' saturate"), HasSubstr("base.speed"))));
  }
}

TEST(PlantWarnings, TellOfARobotThatCannotCarryTheDevice) {
  RobotModel rover = shipped("rover");
  const Simulator fallen = driven({.device = {.translation = {0, 0.6, 0}, .mass = 10}}, rover, {});
  EXPECT_TRUE(fallen.has_fallen());
  EXPECT_THAT(fallen.warnings(), ElementsAre(HasSubstr("fell over")));
  rover.links[0].collisions.pop_back();  // The skid in front.
  EXPECT_THAT(driven({}, rover, {}).warnings(), IsEmpty());
  EXPECT_THAT(driven({.device = {.mass = 10}}, rover, {}).warnings(), ElementsAre(HasSubstr("cannot carry")));
}

}  // namespace
}  // namespace plumbline
