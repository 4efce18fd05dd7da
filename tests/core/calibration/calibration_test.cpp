#include "plumbline/calibration.hpp"

#include "calibration/pairing/streams.hpp"
#include "calibration/solving/closed_form.hpp"
#include "engine/shipped.hpp"
#include "plumbline/calibration_plan.hpp"
#include "plumbline/files.hpp"
#include "support/matchers.hpp"
#include "support/synthetic.hpp"

namespace plumbline {
namespace {

const Pose kMount{rotation_exp({0.4, -1.1, 0.8}), {0.15, -0.1, 0.2}};

TEST(MountModel, JacobiansMatchFiniteDifferences) {
  Dice dice(1);
  const CalibrationData data = streams_along(dice, waving_path(dice), kMount, {.duration = 5, .noise = 0});
  const Evidence evidence = Streams(data).match(0, 20, 1);
  const std::vector<PairedMove> motions = informative_motions(evidence.matches, 1);
  const std::vector<FloorSight> floor{{{0.1, 0.2, -1}, Vector3(0.1, 0.2, 1).normalized(), 0.9}};
  for (const bool device_scale : {false, true}) {
    const MountEstimate estimate{
        .head_from_device = kMount, .scale = 1.3, .scale_is_the_devices = device_scale};
    Rows rows;
    Rows shifted;
    linearize(motions, floor, estimate, rows);
    for (int i = 0; i < kParameterCount; ++i) {
      linearize(motions, floor, estimate.moved(1e-7 * Parameters::Unit(i)), shifted);
      EXPECT_LT(((shifted.col(kValue) - rows.col(kValue)) / 1e-7 - rows.col(i)).cwiseAbs().maxCoeff(), 1e-4)
          << i;
    }
  }
}

TEST(ClosedForm, IsExactForHalfTurnMountsAndHalfTurnMotions) {
  Dice dice(2);
  for (int trial = 0; trial < 100; ++trial) {
    const Pose mount{rotation_exp(kPi * dice.normal3(1).normalized()), dice.normal3(0.2)};
    CalibrationData data;
    Pose head;
    for (int i = 0; i < 4; ++i) {
      head = head * Pose{rotation_exp((trial % 2 == 0 ? kPi : 0.5) * dice.normal3(1).normalized()),
                         dice.normal3(0.2)};
      data.world_from_head.push_back({1.0 * i, head});
      data.map_from_device.push_back({1.0 * i, head * mount});
    }
    EXPECT_THAT(closed_form(evidence_at_rest(data).motions, false).head_from_device,
                IsNearPose(mount, 1e-7, 1e-7))
        << trial;
  }
}

struct Mistake {
  const char* word;
  const char* option;
  bool on_robot;
  Pose (*make)(const Pose&);
};

Pose inverted(const Pose& pose) { return pose.inverse(); }
Pose millimetres(const Pose& pose) { return {pose.rotation, 1000 * pose.translation}; }
Pose stretched(const Pose& pose) { return {pose.rotation, 1.2 * pose.translation}; }
Pose w_first(const Pose& pose) {
  return {{pose.rotation.z(), pose.rotation.w(), pose.rotation.x(), pose.rotation.y()}, pose.translation};
}
Pose unity(const Pose& pose) {
  const auto& [q, p] = pose;
  return {{q.w(), q.y(), -q.z(), -q.x()}, {-p.y(), p.z(), p.x()}};
}

TEST(Mistakes, GiveTheRightMountWithAWarningOrNoAnswer) {
  const std::array mistakes{Mistake{"inverted", "--robot-inverted", true, inverted},
                            Mistake{"inverted", "--device-inverted", false, inverted},
                            Mistake{"millimetres", "--robot-scale", true, millimetres},
                            Mistake{"millimetres", "--device-scale", false, millimetres},
                            Mistake{"scale", "--robot-scale", true, stretched},
                            Mistake{"scale", "--device-scale", false, stretched},
                            Mistake{"wxyz", "--robot-quaternion", true, w_first},
                            Mistake{"wxyz", "--device-quaternion", false, w_first},
                            Mistake{"left-handed", "--device-frame unity", false, unity}};
  Dice dice(3);
  for (int trial = 0; trial < 24; ++trial) {
    const bool planar = trial % 4 == 3;
    const Pose mount{dice.pose(1).rotation, {0.15, -0.1, planar ? 0 : 0.2}};
    const CalibrationData clean = trial % 4 < 2
                                      ? poses_at_rest(dice, mount, trial % 4 == 0 ? 8 : 30, 0.001, 0.002)
                                      : streams_along(dice, planar ? driving_path(dice) : waving_path(dice),
                                                      mount, {.time_offset = 12.3});
    for (const Mistake& mistake : mistakes) {
      if (planar && mistake.make == unity) continue;  // A plane has no handedness.
      SCOPED_TRACE(testing::Message() << trial << " " << mistake.option);
      CalibrationData data = clean;
      for (StampedPose& pose : mistake.on_robot ? data.world_from_head : data.map_from_device)
        pose.pose = mistake.make(pose.pose);
      const auto [calibration, failure, diagnostics] = calibrate(data);
      EXPECT_THAT(calibration ? testing::PrintToString(calibration->warnings) : failure,
                  AllOf(HasSubstr(mistake.word), HasSubstr(mistake.option)));
      if (calibration) {
        EXPECT_THAT(calibration->head_from_device, IsNearPose(mount, 0.008, 0.01));
      }
    }
  }
}

TEST(Mistakes, BothFilesInMillimetresGiveNoAnswer) {
  Dice dice(4);
  CalibrationData data = poses_at_rest(dice, kMount, 15, 0.001, 0.002);
  for (Trajectory* poses : {&data.world_from_head, &data.map_from_device}) {
    for (StampedPose& pose : *poses) pose.pose = millimetres(pose.pose);
  }
  EXPECT_THAT(calibrate(data).failure, HasSubstr("millimetres"));
}

TEST(Mistakes, UnrelatedOrStillRecordingsGiveNoAnswer) {
  Dice dice(5);
  for (int trial = 0; trial < 30; ++trial) {
    const auto record = [&] {
      return trial % 3 == 0
                 ? poses_at_rest(dice, kMount, 6 + trial, 0.001, 0.002)
                 : streams_along(dice, trial % 3 == 1 ? waving_path(dice) : driving_path(dice), kMount, {});
    };
    CalibrationData data = record();
    data.map_from_device = record().map_from_device;
    EXPECT_FALSE(calibrate(data).calibration) << trial;
  }
  CalibrationData still = streams_along(dice, [](double) { return Pose{}; }, kMount, {});
  EXPECT_THAT(calibrate(still).failure, HasSubstr("stands still"));
  for (StampedPose& pose : still.world_from_head) pose.pose = dice.disturbed(pose.pose, 0.003, 0.003);
  EXPECT_FALSE(calibrate(still).calibration);
}

TEST(Pairing, ListsAtRestSurviveALostRowOrAnotherClock) {
  Dice dice(10);
  const CalibrationData clean = poses_at_rest(dice, kMount, 12, 0.0005, 0.0005);
  CalibrationData data = clean;
  data.map_from_device.erase(data.map_from_device.begin() + 4);
  data.world_from_head.erase(data.world_from_head.begin() + 9);
  const Calibration shorter = calibrate(data).calibration.value();
  EXPECT_THAT(shorter.head_from_device, IsNearPose(kMount, 0.002, 0.002));
  EXPECT_THAT(shorter.warnings, testing::Contains(HasSubstr("10 poses")));
  data = clean;
  for (StampedPose& pose : data.world_from_head) pose.time += 500 + dice.normal(0.02);
  EXPECT_THAT(calibrate(data).calibration.value().head_from_device, IsNearPose(kMount, 0.002, 0.002));
}

TEST(Observability, ARobotThatNeverTurnsGivesOnlyTheRotation) {
  Dice dice(6);
  const PosePath waving = waving_path(dice);
  const auto summary =
      calibrate(streams_along(dice, [&](double t) { return Pose{.translation = waving(t).translation}; },
                              kMount, {.time_offset = 40}));
  ASSERT_TRUE(summary.calibration) << summary.failure;
  EXPECT_THAT(summary.calibration->unobservable, SizeIs(3));
  EXPECT_THAT(summary.calibration->head_from_device, IsNearPose(Pose{kMount.rotation}, 1e-9, 0.002));
  EXPECT_NEAR(summary.calibration->time_offset, 40, 0.003);
}

TEST(Observability, PlanarMotionListsItsAxisHoweverTheFramesLie) {
  Dice dice(7);
  for (int trial = 0; trial < 12; ++trial) {
    const Pose tilt{dice.pose(1).rotation};
    const Pose world = dice.pose(3);
    const PosePath driving = driving_path(dice);
    CalibrationData data =
        streams_along(dice, [&](double t) { return world * driving(t) * tilt; }, kMount, {.time_offset = -5});
    for (StampedPose& pose : data.world_from_head)
      pose.pose = dice.disturbed(pose.pose, 0.001 * (trial % 3), 0.001 * (trial % 3));
    const Vector3 axis = tilt.rotation.conjugate() * Vector3::UnitZ();
    const auto held = calibrate(data).calibration;
    ASSERT_TRUE(held);
    ASSERT_THAT(held->unobservable, SizeIs(1));
    const Vector3 listed = held->unobservable[0].direction;
    EXPECT_GT(std::abs(listed.dot(axis)), 0.9999);
    EXPECT_THAT(held->head_from_device,
                IsNearPose(Pose{kMount.rotation, kMount.translation - axis * axis.dot(kMount.translation)},
                           0.002, 0.002));
    EXPECT_GT(axis.dot(held->covariance.topLeftCorner<3, 3>() * axis), 0.5);
    EXPECT_THAT(
        calibrate(data, {.measured_height = listed.dot(kMount.translation)}).calibration->head_from_device,
        IsNearPose(kMount, 0.002, 0.002));
  }
}

TEST(Observability, PanningAloneListsTheAxisTwice) {
  Dice dice(8);
  const PosePath pan = [](double t) {
    return to_pose({0, 0, std::sin(t) + 0.5 * std::sin(0.37 * t)}) * to_pose({0.1, 0, 0});
  };
  for (const auto method : {CalibrationMethod::kBest, CalibrationMethod::kPaper}) {
    const auto summary = calibrate(streams_along(dice, pan, kMount, {}), {.method = method});
    ASSERT_TRUE(summary.calibration) << summary.failure;
    EXPECT_THAT(summary.calibration->unobservable, SizeIs(2));
  }
}

TEST(Scale, AMonocularDeviceIsScaledOnRequestAndAFewPerCentOnlyWarn) {
  Dice dice(9);
  const CalibrationData clean = streams_along(dice, waving_path(dice), kMount, {});
  const auto scaled = [&](double gain) {
    CalibrationData data = clean;
    for (StampedPose& pose : data.map_from_device) pose.pose.translation *= gain;
    return data;
  };
  for (const double gain : {0.02, 0.4, 30.0}) {
    const auto summary = calibrate(scaled(gain), {.estimate_device_scale = true});
    ASSERT_TRUE(summary.calibration) << summary.failure;
    EXPECT_THAT(summary.calibration->head_from_device, IsNearPose(kMount, 0.0005, 0.001));
    EXPECT_NEAR(summary.calibration->device_scale * gain, 1, 0.001);
  }
  EXPECT_THAT(calibrate(scaled(1.05)).calibration->warnings, testing::Contains(HasSubstr("scale")));
}

TEST(Plan, StaysWithinTheLimitsAndImprovesWithPoses) {
  const RobotModel pepper = read_urdf(kRobots.find("pepper"));
  const CalibrationPlan plan = plan_calibration(pepper, {.poses = 8});
  ASSERT_THAT(plan.stops, SizeIs(8));
  for (const PlannedStop& stop : plan.stops) {
    for (int i = 0; i < stop.joints.size(); ++i)
      EXPECT_EQ(stop.joints[i],
                std::clamp(stop.joints[i], pepper.chain_joint(i).lower, pepper.chain_joint(i).upper));
  }
  EXPECT_LT(plan.predicted.position, 0.85 * plan_calibration(pepper, {.poses = 5}).predicted.position);
  for (const int poses : {3, 4, 50})
    EXPECT_THAT(plan_calibration(read_urdf(kRobots.find("rover")), {.poses = poses}).stops, SizeIs(poses));
  EXPECT_THAT(input_error([&] { plan_calibration(pepper, {.poses = 2}); }), HasSubstr("'poses' is 2"));
}

}  // namespace
}  // namespace plumbline
