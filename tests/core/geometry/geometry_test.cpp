#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "geometry/algebra.hpp"
#include "geometry/conventions.hpp"
#include "geometry/pose_track.hpp"
#include "geometry/statistics.hpp"
#include "support/matchers.hpp"
#include "support/synthetic.hpp"

namespace plumbline {
namespace {

bool same(const Pose& first, const Pose& second) {
  return testing::Value(first, IsNearPose(second, 1e-9, 1e-9));
}

RC_GTEST_PROP(Geometry, PosesFormAGroup, (std::uint64_t seed)) {
  Dice dice(seed);
  const Pose a = dice.pose(5);
  const Pose b = dice.pose(5);
  const Pose c = dice.pose(5);
  RC_ASSERT(same((a * b) * c, a * (b * c)));
  RC_ASSERT(same(a * a.inverse(), Pose{}));
  RC_ASSERT(((a * b) * c.translation - a * (b * c.translation)).norm() < 1e-9);
}

RC_GTEST_PROP(Geometry, LogInvertsExpAtEveryScale, (std::uint64_t seed)) {
  Dice dice(seed);
  const Vector3 axis = dice.normal3(1).normalized();
  const Vector3 vector = 3.14159 * std::pow(10, -dice.uniform(0, 3) * dice.uniform(0, 4)) * axis;
  const Quaternion rotation = rotation_exp(vector);
  RC_ASSERT((rotation_log(rotation) - vector).norm() < 1e-12 * vector.norm());
  RC_ASSERT((rotation_log(Quaternion(-rotation.coeffs())) - vector).norm() < 1e-12 * vector.norm());
}

RC_GTEST_PROP(Geometry, SmallestAndBestRotationsAlignTheirVectors, (std::uint64_t seed, bool opposite)) {
  Dice dice(seed);
  const Vector3 from = dice.normal3(1);
  const Vector3 other = dice.normal3(1);
  const Vector3 to = opposite ? Vector3(-from) : other;
  RC_ASSERT(angle_between(smallest_rotation(from, to) * from, to) < 1e-9);
  RC_ASSERT(std::abs(rotation_angle(smallest_rotation(from, to)) - angle_between(from, to)) < 1e-9);
  const Quaternion rotation = dice.pose(1).rotation;
  RC_ASSERT(best_rotation((rotation * from) * from.transpose() + (rotation * other) * other.transpose())
                .angularDistance(rotation) < 1e-6);
}

RC_GTEST_PROP(Geometry, PlanarPosesAgreeWithSpatialOnes, (std::uint64_t seed)) {
  Dice dice(seed);
  const PlanarPose a = to_planar(dice.pose(5));
  const PlanarPose b = to_planar(dice.pose(5));
  RC_ASSERT(same(to_pose(a * b.inverse()), to_pose(a) * to_pose(b).inverse()));
  RC_ASSERT(
      same(to_pose(advance(advance(a, 0.5, b.yaw / 2), 0.5, b.yaw / 2)), to_pose(advance(a, 1, b.yaw))));
}

RC_GTEST_PROP(Geometry, ConventionsKeepTheRotation, (std::uint64_t seed)) {
  const Pose pose = Dice(seed).pose(1);
  RC_ASSERT((from_unity(pose.rotation) * from_unity(pose.translation) -
             from_unity(Vector3(pose.rotation * pose.translation)))
                .norm() < 1e-9);
  const Vector3 angles = roll_pitch_yaw(pose.rotation);
  const Quaternion rebuilt =
      rotation_exp({0, 0, angles.z()}) * rotation_exp({0, angles.y(), 0}) * rotation_exp({angles.x(), 0, 0});
  RC_ASSERT(rebuilt.angularDistance(pose.rotation) < 1e-7);
}

TEST(PoseTrack, SortsInterpolatesAndKeepsOutOfGaps) {
  Trajectory poses;
  for (int i = 30; i >= 0; --i) {
    if (i < 10 || i > 17) poses.push_back({0.1 * i, to_pose({1.0 * i, 0, 0.01 * i})});
  }
  poses.push_back(poses.front());
  const PoseTrack track(poses);
  EXPECT_THAT(*track.at(0.25), IsNearPose(to_pose({2.5, 0, 0.025}), 1e-9, 1e-9));
  EXPECT_FALSE(track.at(1.3) || track.at(-0.1) || track.at(3.1));
  EXPECT_THAT(track.poses(), SizeIs(23));
}

TEST(Statistics, MatchHandCalculation) {
  const std::vector<double> values{4, 1, 3, 2};
  EXPECT_DOUBLE_EQ(median(values), 2.5);
  EXPECT_DOUBLE_EQ(quantile(values, 0.95), 3.85);
  EXPECT_DOUBLE_EQ(standard_deviation(values), std::sqrt(5.0 / 3));
}

}  // namespace
}  // namespace plumbline
