#include <fmt/format.h>

#include "engine/scenario.hpp"
#include "io/recordings/calibration_file.hpp"
#include "support/matchers.hpp"

// The public pose recordings, through the real command. docs/benchmarks.md credits their sources.

namespace plumbline {
namespace {

ShellResult run_on(const std::string& robot, const std::string& device, const std::string& options = "") {
  return Workspace().shell(fmt::format("plumbline calibrate --json --robot {} --device {} {}",
                                       shell_word(dataset("poses/" + robot)),
                                       shell_word(dataset("poses/" + device)), options));
}

Calibration calibrated(const std::string& robot, const std::string& device, const std::string& options = "") {
  const ShellResult result = run_on(robot, device, options);
  EXPECT_TRUE(ends_with(result, 0));
  return parse_calibration(KeyFile({"output", result.out}));
}

Pose pose_of(const Vector3& translation, double x, double y, double z, double w) {
  return {Quaternion(w, x, y, z).normalized(), translation};
}

TEST(Recordings, ArmAndHeadset) {
  REQUIRE_DATASETS();
  const Pose authors = pose_of({0.00268, 0.08671, 0.27628}, 0.000961, -0.011632, 0.697231, 0.716752);
  const auto with = [](const std::string& options) {
    return calibrated("arm-headset/calib_tool.csv", "arm-headset/calib_unity.csv", options);
  };
  EXPECT_THAT(with("--device-frame unity --method paper --time-offset 0.27").head_from_device,
              IsNearPose(authors, 0.01, 0.5 * kDegree));
  const Calibration best = with("--device-frame unity");
  EXPECT_THAT(best.head_from_device, IsNearPose(authors, 0.005, 0.25 * kDegree));
  EXPECT_NEAR(best.time_offset, 0.27, 0.015);
  const Calibration undeclared = with("");
  EXPECT_THAT(undeclared.head_from_device, IsNearPose(best.head_from_device, 1e-4, 1e-4));
  EXPECT_THAT(undeclared.warnings, testing::Contains(HasSubstr("left-handed")));
  EXPECT_TRUE(ends_with(run_on("arm-headset/calib_tool.csv", "arm-headset/calib_unity.csv",
                               "--device-frame unity --robot-inverted"),
                        3, {"inverted"}));
}

TEST(Recordings, TwoOfOneRigAgree) {
  REQUIRE_DATASETS();
  const Calibration first =
      calibrated("arm-headset/calib_tool.csv", "arm-headset/calib_unity.csv", "--device-frame unity");
  EXPECT_THAT(calibrated("head-motion/robot.tum", "head-motion/device.tum").head_from_device,
              IsNearPose(first.head_from_device, 0.001, 0.2 * kDegree));
}

TEST(Recordings, WheelsAndLidar) {
  REQUIRE_DATASETS();
  for (const std::string run : {"wheel-lidar/s1", "wheel-lidar/s2"}) {
    const Calibration result = calibrated(run + "/wheel_only.txt", run + "/lidar_only.txt");
    EXPECT_LT((result.head_from_device.translation - Vector3(-0.064, 0, 0)).norm(), 0.008);
    ASSERT_THAT(result.unobservable, SizeIs(1));
    EXPECT_GT(result.unobservable[0].direction.z(), 0.999);
  }
  EXPECT_TRUE(ends_with(run_on("wheel-lidar/s1/wheel_only.txt", "wheel-lidar/s2/lidar_only.txt"), 3,
                        {"belong together"}));
  EXPECT_TRUE(ends_with(run_on("wheel-lidar/s2/wheel_only.txt", "formats/unpadded-nanoseconds.txt"), 0,
                        {"Skipped 57"}));
}

TEST(Recordings, CarLidarAndCamera) {
  REQUIRE_DATASETS();
  Calibration result = calibrated("car-lidar-camera/lidar.csv", "car-lidar-camera/camera.txt");
  EXPECT_THAT(result.unobservable, SizeIs(1));
  result.head_from_device.translation.z() = 0;
  EXPECT_THAT(result.head_from_device,
              IsNearPose(pose_of({0.334, -0.005, 0}, -0.499, 0.504, -0.497, 0.500), 0.2, 0.45 * kDegree));
}

TEST(Recordings, ThreeTangosCloseTheLoop) {
  REQUIRE_DATASETS();
  const std::array names{"caligula", "mars", "nero", "caligula"};
  Pose loop;
  double offsets = 0;
  for (size_t i = 0; i < 3; ++i) {
    const Calibration result = calibrated(fmt::format("three-tangos/{}.csv", names[i]),
                                          fmt::format("three-tangos/{}.csv", names[i + 1]));
    loop = loop * result.head_from_device;
    offsets += result.time_offset;
  }
  EXPECT_THAT(loop, IsNearPose(Pose{}, 0.006, 0.1 * kDegree));
  EXPECT_LT(std::abs(offsets), 0.01);
}

TEST(Recordings, OtherFormatsAndANoisyCamera) {
  REQUIRE_DATASETS();
  EXPECT_THAT(calibrated("formats/KITTI_00_gt.txt", "formats/KITTI_00_ORB.txt").head_from_device,
              IsNearPose(Pose{}, 0.45, kDegree));
  EXPECT_THAT(calibrated("formats/V102_groundtruth.csv", "formats/V102.txt").head_from_device,
              IsNearPose(Pose{}, 0.04, 2 * kDegree));
  const Calibration mono = calibrated("formats/fr2_desk_groundtruth.txt", "formats/fr2_desk_ORB_kf_mono.txt",
                                      "--device-scale auto");
  EXPECT_THAT(mono.head_from_device, IsNearPose(Pose{}, 0.04, 2 * kDegree));
  EXPECT_NEAR(mono.device_scale, 2.2, 0.05);
  EXPECT_THAT(calibrated("vicon-camera/vicon.csv", "vicon-camera/camera.csv").head_from_device,
              IsNearPose(pose_of({0.080, 0.038, 0.027}, -0.416, 0.366, -0.565, 0.612), 0.02, kDegree));
}

}  // namespace
}  // namespace plumbline
