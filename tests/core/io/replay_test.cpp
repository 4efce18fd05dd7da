#include "correction/replay.hpp"

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "io/recordings/laser_replay.hpp"
#include "io/recordings/pose_conventions.hpp"
#include "io/recordings/row_pairing.hpp"
#include "io/robots/limits_file.hpp"
#include "io/text/json.hpp"

namespace plumbline {
namespace {

TEST(RowPairing, AnUnstampedLogSharesTheOthersStampsEvenAfterALostRow) {
  PoseLog robot{{{10}, {11}, {12}}, {10, 11, 12}, 3};
  PoseLog device{{{0}, {2}}, {}, 3};
  EXPECT_FALSE(pair_by_row(robot, robot, "a", "b"));
  EXPECT_TRUE(pair_by_row(robot, device, "a", "b"));
  EXPECT_EQ(device.poses[1].time, 12);
  device.row_count = 4;
  EXPECT_THROW(pair_by_row(robot, device, "a", "b"), InputError);
}

TEST(PoseConventions, ScaleAndAxesComeBeforeInversion) {
  const PoseConventions conventions{.scale = 2, .unity = true, .inverted = true};
  const PoseLog poses{{{0, {Quaternion::Identity(), {1, 2, 3}}}}};
  EXPECT_EQ(converted(poses, conventions).poses[0].pose.translation, Vector3(-6, 2, -4));
  const FloorLog floor{{{0, {1, 2, 3}}}};
  EXPECT_EQ(converted(floor, conventions).readings[0].point_in_device, Vector3(6, -2, 4));
}

TEST(LocalizerLog, OverlapCountsTheTimeOffset) {
  LocalizerLog log{.map_from_device = {{0}, {1}}};
  const Trajectory robot{{5}, {6}};
  EXPECT_THAT(overlap_failure(log, robot, "head.tum").value_or(""), testing::HasSubstr("head.tum"));
  log.time_offset = 4.5;
  EXPECT_FALSE(overlap_failure(log, robot, "head.tum"));
}

TEST(LaserReplay, GivesAPoseForEachScanAndWarnsOfARobotThatNeverMoves) {
  LaserScan scan;
  scan.first_angle = -1;
  scan.angle_step = 0.02;
  scan.ranges.assign(101, 2);
  std::string text = carmen_header(scan) + carmen_row(scan, {});
  scan.time = 1;
  text += carmen_row(scan, {});
  const LaserReplay result = replay_laser_log(parse_carmen_log({"log", text}), {}, {{.particles = 2}});
  EXPECT_EQ(result.map_from_foot.size(), 2U);
  EXPECT_THAT(result.stamps_ns, testing::ElementsAre(0, 1'000'000'000));
  EXPECT_THAT(result.warnings, testing::Contains(testing::HasSubstr("never moves")));
  EXPECT_EQ((BeamLayout{std::array{-2.0, 2.0}, true}.oriented(scan).first_angle), 2);
}

TEST(LimitsFile, IsFoundBesideTheUrdf) {
  EXPECT_EQ(read_limits_beside(PLUMBLINE_SOURCE "/assets/robots/rover.urdf").value().number("base.speed"),
            0.5);
  EXPECT_FALSE(read_limits_beside(PLUMBLINE_SOURCE "/assets/robots/pepper.urdf"));
}

TEST(JsonText, KeepsTheOrderAndWritesOnlyValidJson) {
  const Json json{{"z", {1.0, -0.5, NAN}}, {"a", "caf\xe9"}};
  EXPECT_EQ(json_line(json), "{\"z\":[1,-0.5,null],\"a\":\"café\"}\n");
  EXPECT_EQ(json_rows(json), "{\n  \"z\": [1, -0.5, null],\n  \"a\": \"café\"\n}\n");
  EXPECT_THAT(json_indented(json), testing::HasSubstr("caf\uFFFD"));
}

}  // namespace
}  // namespace plumbline
