#include <fmt/format.h>

#include "geometry/algebra.hpp"
#include "report/reproduce/reproduce.hpp"
#include "support/matchers.hpp"
#include "support/synthetic.hpp"

namespace plumbline {
namespace {

double mean_position_error(const Study& study) {
  EXPECT_EQ(study.results().failed(0), 0);
  return study.summary("position_error_m").mean;
}

Vector6 error_of(const Calibration& calibration, const Pose& truth) {
  Vector6 error;
  error << truth.translation - calibration.head_from_device.translation,
      rotation_log(truth.rotation * calibration.head_from_device.rotation.conjugate());
  return error;
}

/// Counts how often the truth lies within the 95 % intervals, axis by axis and as a whole.
struct Coverage {
  void add(const Calibration& calibration, const Pose& truth) {
    const Vector6 error = error_of(calibration, truth);
    for (int i = 0; i < 6; ++i)
      axes += std::abs(error[i]) < 1.96 * std::sqrt(calibration.covariance(i, i)) ? 1.0 / 6 : 0;
    ellipsoid += error.dot(Vector6(solve_symmetric(calibration.covariance, error))) < 12.59 ? 1 : 0;
    ++trials;
  }
  double axes = 0;
  double ellipsoid = 0;
  int trials = 0;
};

TEST(BestAccuracy, TwoWayReachesTheBound) {
  const Study study("two_way", {"physics=kinematic", "method=best"}, 10000);
  EXPECT_NEAR(mean_position_error(study), 0.0065, 0.05 * 0.0065);
  EXPECT_NEAR(study.results().plan().cells()[0].scenario->setup().bounds()[0], 0.0065, 0.0002);
}

TEST(BestAccuracy, IntervalsCoverTheTruthWithFewAndManyPoses) {
  for (const auto& [poses, position_sigma, rotation_sigma] :
       {std::tuple(6, 0.002, 0.004), {30, 0.002, 0.004}, {6, 0.0005, 0.01}, {30, 0.005, 0.001}}) {
    Dice dice(poses);
    Coverage coverage;
    for (int trial = 0; trial < 1500; ++trial) {
      const Pose mount = dice.pose(0.3);
      const auto summary = calibrate(poses_at_rest(dice, mount, poses, position_sigma, rotation_sigma));
      ASSERT_TRUE(summary.calibration) << summary.failure;
      coverage.add(*summary.calibration, mount);
    }
    EXPECT_NEAR(coverage.axes / coverage.trials, 0.95, 0.02) << poses << " " << position_sigma;
    EXPECT_NEAR(coverage.ellipsoid / coverage.trials, 0.95, 0.03) << poses << " " << position_sigma;
  }
}

TEST(BestAccuracy, WildPosesAndJumpsAtRestDoNoHarm) {
  Dice dice(5);
  for (int trial = 0; trial < 120; ++trial) {
    const int poses = std::array{7, 12, 30, 60}[trial % 4];
    const Pose mount = dice.pose(0.3);
    CalibrationData data = poses_at_rest(dice, mount, poses, 0.001, 0.001);
    for (int i = trial % 5; i < poses; i += 9)
      data.map_from_device[i].pose = dice.disturbed(data.map_from_device[i].pose, 0.2, 0.3);
    const Pose jump = dice.disturbed({}, 0.2, 0.1);
    for (int i = 25; i < poses; ++i) data.map_from_device[i].pose = jump * data.map_from_device[i].pose;
    const auto summary = calibrate(data);
    ASSERT_TRUE(summary.calibration) << trial << summary.failure;
    EXPECT_THAT(summary.calibration->head_from_device, IsNearPose(mount, 0.008, 0.008)) << trial;
  }
}

struct Damage {
  const char* name;
  void (*apply)(Dice&, CalibrationData&);
};

void add_outliers(Dice& dice, CalibrationData& data) {
  for (StampedPose& pose : data.map_from_device)
    pose.pose = dice.uniform(0, 1) < 0.1 ? dice.disturbed(pose.pose, 0.3, 0.3) : pose.pose;
  for (StampedPose& pose : data.world_from_head)
    pose.pose = dice.uniform(0, 1) < 0.01 ? dice.disturbed(pose.pose, 1, 0.3) : pose.pose;
}

void add_gaps(Dice& /*dice*/, CalibrationData& data) {
  data.map_from_device.erase(data.map_from_device.begin() + 300, data.map_from_device.begin() + 450);
  data.world_from_head.erase(data.world_from_head.begin() + 3000, data.world_from_head.begin() + 3400);
}

void shuffle_stamps_and_signs(Dice& dice, CalibrationData& data) {
  Trajectory& poses = data.map_from_device;
  for (size_t i = 1; i < poses.size(); ++i) {
    if (dice.uniform(0, 1) < 0.5) poses[i].pose.rotation.coeffs() *= -1;
    if (i % 8 == 0) poses[i].time = poses[i - 1].time;
    if (i % 37 == 0) std::swap(poses[i], poses[i - 1]);
  }
}

void freeze(Dice& /*dice*/, CalibrationData& data) {
  for (size_t i = 1; i < data.map_from_device.size(); ++i) {
    if (i % 600 > 450) data.map_from_device[i].pose = data.map_from_device[i - 1].pose;
  }
}

void add_jumps(Dice& dice, CalibrationData& data) {
  Pose jump;
  for (size_t i = 0; i < data.map_from_device.size(); ++i) {
    if (i % 330 == 200) jump = dice.disturbed(jump, 0.3, 0.1);
    data.map_from_device[i].pose = jump * data.map_from_device[i].pose;
  }
}

void overlap_partly(Dice& /*dice*/, CalibrationData& data) {
  data.map_from_device.resize(1500);
  data.world_from_head.erase(data.world_from_head.begin(), data.world_from_head.begin() + 1500);
}

class StreamDamage : public testing::TestWithParam<Damage> {};

TEST_P(StreamDamage, NeedsNoFlag) {
  Dice dice(21);
  for (const double offset : {0.0, 0.237, -7200.5, 1.7e9, 31.4, -0.81}) {
    const Pose mount = dice.pose(0.3);
    CalibrationData data = streams_along(dice, waving_path(dice), mount, {.time_offset = offset});
    GetParam().apply(dice, data);
    const auto summary = calibrate(data);
    ASSERT_TRUE(summary.calibration) << summary.failure;
    EXPECT_THAT(summary.calibration->head_from_device, IsNearPose(mount, 0.0005, 0.03 * kDegree)) << offset;
    EXPECT_NEAR(summary.calibration->time_offset, offset, 0.0015);
    EXPECT_THAT(summary.calibration->warnings, IsEmpty());
  }
}

INSTANTIATE_TEST_SUITE_P(BestAccuracy, StreamDamage,
                         testing::Values(Damage{"None", [](Dice&, CalibrationData&) {}},
                                         Damage{"Outliers", add_outliers}, Damage{"Gaps", add_gaps},
                                         Damage{"StampsAndSigns", shuffle_stamps_and_signs},
                                         Damage{"Frozen", freeze}, Damage{"Jumps", add_jumps},
                                         Damage{"PartialOverlap", overlap_partly}),
                         [](const auto& damage) { return damage.param.name; });

TEST(BestAccuracy, StreamsWithAndWithoutDriftHaveHonestIntervals) {
  for (const double drift : {0.0, 0.002}) {
    Dice dice(8);
    Coverage coverage;
    Vector2 mean_error = Vector2::Zero();
    constexpr int kTrials = 100;
    for (int trial = 0; trial < kTrials; ++trial) {
      const Pose mount = dice.pose(0.3);
      const auto summary =
          calibrate(streams_along(dice, waving_path(dice), mount, {.time_offset = 3, .drift = drift}));
      ASSERT_TRUE(summary.calibration) << summary.failure;
      coverage.add(*summary.calibration, mount);
      const Vector6 error = error_of(*summary.calibration, mount);
      mean_error += Vector2(error.head<3>().norm(), error.tail<3>().norm()) / kTrials;
    }
    fmt::print("drift {}: {:.2f} mm, {:.4f} deg, coverage {:.3f}\n", drift, 1000 * mean_error[0],
               mean_error[1] / kDegree, coverage.axes / kTrials);
    EXPECT_LT(mean_error[0], drift > 0 ? 0.003 : 0.0005);
    EXPECT_LT(mean_error[1], (drift > 0 ? 0.1 : 0.03) * kDegree);
    EXPECT_NEAR(coverage.axes / kTrials, 0.95, 0.035);
  }
}

}  // namespace
}  // namespace plumbline
