#include <fmt/format.h>
#include <stb_image_write.h>

#include "geometry/rotation.hpp"
#include "io/maps/map_file.hpp"
#include "io/recordings/carmen_log.hpp"
#include "mapping/slam/logs/odometry_leaps.hpp"
#include "support/matchers.hpp"
#include "support/trips.hpp"

namespace plumbline {
namespace {

using testing::ElementsAre;

std::string flaser(int beams) { return carmen_row({.ranges = std::vector<float>(beams, 2)}, {}); }

TEST(CarmenLog, ReadsEachVersionOfRobotLaserRows) {
  for (const char* tail : {"0 1.2 2 0 1 2 0 0 0 0 0 0", "2 7 7 1.2 2 0 1 2 0 0 0 0 0 0",
                           "0 1.2 2 0 1 2 0 0 0 0 0", "1.2 2 0 1 2 0 0 0 0 0"}) {
    const std::string row =
        fmt::format("ROBOTLASER1 0 -2 4 2 5.6 0.01 0 3 1.5 2.5 3.5 {} 7.25 host 0.1\n", tail);
    // The same scan in both forms counts once.
    const LaserLog log = parse_carmen_log({"log", flaser(3) + row + row.substr(0, row.size() - 12)});
    ASSERT_THAT(log.rows, SizeIs(1)) << tail;
    const LaserScan& scan = log.rows[0].scan;
    EXPECT_THAT((std::array{scan.time, scan.first_angle, scan.angle_step, scan.max_range}),
                ElementsAre(7.25, -2, 2, 5.6));
    EXPECT_THAT(scan.ranges, ElementsAre(1.5, 2.5, 3.5));
    EXPECT_EQ(log.rows[0].odom_from_foot.x, 1);
    EXPECT_NEAR(log.foot_from_scanner.x, 0.2, 1e-9);
    EXPECT_THAT(log.warnings, ElementsAre(HasSubstr("cut short")));
    EXPECT_THAT(input_error([&] {
                  parse_carmen_log({"log", std::string(row).replace(row.find(" 3 "), 3, " 9 ")});
                }),
                HasSubstr("log:1"));
  }
}

TEST(CarmenLog, FollowsTheStandardParametersWhereTheyCanBeTrue) {
  const LaserLog log = parse_carmen_log(
      {"log",
       "PARAM laser_front_laser_resolution 0.5 h 0\nPARAM robot_front_laser_max 20 h 0\nPARAM "
       "robot_frontlaser_offset 0.1 h 0\n"
       "PARAM robot_frontlaser_side_offset 0.2 h 0\nPARAM robot_frontlaser_angular_offset 0.3 h 0\n" +
           flaser(541) + flaser(360) + flaser(181)});
  EXPECT_NEAR(log.rows[0].scan.first_angle, -135 * kDegree, 1e-9);
  EXPECT_NEAR(log.rows[1].scan.first_angle, -90 * kDegree, 1e-9);
  EXPECT_NEAR(log.rows[2].scan.angle_step, kDegree, 1e-9);
  EXPECT_EQ(log.rows[0].scan.max_range, 20);
  EXPECT_THAT(to_pose(log.foot_from_scanner), IsNearPose(to_pose({0.1, 0.2, 0.3}), 1e-9, 1e-9));
  EXPECT_THAT(log.warnings, ElementsAre(HasSubstr("stated resolution")));
}

TEST(OdometryLeaps, SpikesAndRestartsGoButGapsAndTurnsStay) {
  for (int seed = 0; seed < 30; ++seed) {
    Dice dice(seed);
    LaserLog clean{"log"};
    PlanarPose pose{5, 5, dice.uniform(-3, 3)};
    for (int i = 0; i < 200; ++i) {
      pose = pose * PlanarPose{i == 150 ? 6 : dice.uniform(0.1, 0.2), 0, i == 170 ? 2.8 : dice.normal(0.03)};
      clean.rows.push_back({{.time = 0.2 * i + (i >= 150 ? 20 : 0), .ranges = {1}}, pose});
    }
    LaserLog log = clean;
    mend_odometry_leaps(log);
    EXPECT_THAT(log.warnings, IsEmpty());
    for (int i = 40; i <= 40 + seed % 3; ++i)
      (seed % 2 == 0 ? log.rows[i].odom_from_foot.x : log.rows[i].odom_from_foot.yaw) +=
          seed % 2 == 0 ? 3 + 100 * seed : 2.5;
    for (int i = 100; i < 200; ++i)
      log.rows[i].odom_from_foot = clean.rows[100].odom_from_foot.inverse() * clean.rows[i].odom_from_foot;
    mend_odometry_leaps(log);
    EXPECT_THAT(log.warnings, ElementsAre(HasSubstr("scan 41"), HasSubstr("scan 101")));
    for (const int i : {40, 99, 101})
      EXPECT_THAT(to_pose(log.rows[i].odom_from_foot),
                  IsNearPose(to_pose(clean.rows[i].odom_from_foot), 0.15, 0.15));
  }
}

TEST(MapImages, TransparencyIsUnknownExceptInTheModeRaw) {
  const auto cells = [](const std::string& mode) {
    return to_grid(KeyFile({"map", "resolution: 1\norigin: [0, 0, 0]\nmode: " + mode}),
                   {4, 1, {255, 255, 0, 0}, {255, 0, 254, 255}})
        .cells;
  };
  EXPECT_THAT(cells("trinary"), ElementsAre(0, -1, -1, 100));
  EXPECT_THAT(cells("scale"), ElementsAre(0, -1, -1, 100));
  EXPECT_THAT(cells("raw"), ElementsAre(-1, -1, 0, 0));
}

TEST(MapImages, BmpJpegAndPpmAreReadWholeOrRefused) {
  const std::vector<std::uint8_t> shades{0, 205, 254, 254, 254, 0};
  const auto append = [](void* text, void* bytes, int size) {
    static_cast<std::string*>(text)->append(static_cast<char*>(bytes), size);
  };
  std::string bmp;
  stbi_write_bmp_to_func(append, &bmp, 3, 2, 1, shades.data());
  // A palette of three, then a run, a single pixel and the row's end, then three pixels one by one.
  std::string runs =
      bmp.substr(0, 54) + std::string("\0\0\0\0\xCD\xCD\xCD\0\xFE\xFE\xFE\0\2\2\1\0\0\0\0\3\0\1\2\0\0\1", 26);
  runs[10] = 66;
  runs[28] = 8;
  runs[30] = 1;
  std::string ppm = "P6 3 2 255\n";
  for (const std::uint8_t shade : shades) ppm.append(3, static_cast<char>(shade));
  std::string jpeg;
  stbi_write_jpg_to_func(append, &jpeg, 3, 2, 1, shades.data(), 100);
  for (const std::string& bytes : {bmp, runs, ppm, jpeg}) {
    const GreyImage image = decode_image("image", bytes);
    ASSERT_THAT(image.shades, SizeIs(shades.size()));
    for (size_t i = 0; i < shades.size(); ++i) EXPECT_NEAR(image.shades[i], shades[i], bytes == jpeg ? 3 : 0);
    for (size_t size = 0; size < bytes.size(); ++size)
      EXPECT_THROW(decode_image("image", bytes.substr(0, size)), InputError) << size;
  }
}

TEST(MapImages, NavigateSaysWhatUnknownSpaceDoesToATrip) {
  const Workspace here;
  OccupancyGrid plan = room(5, 3);
  fill(plan, {2.2, 0.1}, {2.8, 2.9}, OccupancyGrid::kUnknown);
  write_files(here.path(), map_files(plan, "map"));
  const std::string trip = "plumbline navigate map.yaml --robot rover --start 1,1.5,0 --goal 4,1.5";
  EXPECT_TRUE(ends_with(here.shell(trip), 3, {"unknown space blocks"}));
  const ShellResult through = here.shell("sed -i s/0.196/0.25/ map.yaml; " + trip);
  EXPECT_TRUE(ends_with(through, 0));
  EXPECT_THAT(through.err, HasSubstr("free_thresh"));
}

}  // namespace
}  // namespace plumbline
