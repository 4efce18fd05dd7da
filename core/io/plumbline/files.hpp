#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "plumbline/calibration.hpp"
#include "plumbline/error.hpp"
#include "plumbline/measurements.hpp"
#include "plumbline/robot_model.hpp"

// The readers throw InputError, naming the file and the line, for what they cannot use.

namespace plumbline {

/// The library's version, such as "1.0.0".
std::string version();

enum class TimeUnit { kSeconds, kMilliseconds, kMicroseconds, kNanoseconds };

struct PoseFileOptions {
  std::optional<TimeUnit> time_unit;           ///< Detected if not given.
  std::optional<std::filesystem::path> times;  ///< One stamp per row, for files without their own (KITTI).
  std::string columns;  ///< Gives a file's header or overrides it, as in "t,x,y,z,qx,qy,qz,qw".
};

struct PoseLog {
  Trajectory poses;  ///< In file order. Rows without stamps get their row number as the time.
  std::vector<std::int64_t> stamps_ns;  ///< The exact stamps; empty if the file has none.
  size_t row_count = 0;                 ///< Skipped rows included.
  bool quaternion_is_named = false;  ///< Whether a header or the format, rather than custom, gave the order.
  std::vector<std::string> warnings;
  std::string fixed_frame;   ///< Its name, if the source has one.
  std::string moving_frame;  ///< Likewise.
};

struct FloorLog {
  std::vector<FloorReading> readings;
  std::vector<std::string> warnings;
};

/// Reads poses in any form that docs/file-formats.md lists.
PoseLog read_poses(const std::filesystem::path& path, const PoseFileOptions& options = {});
/// Reads rows of `t x y z`.
FloorLog read_floor_readings(const std::filesystem::path& path, std::optional<TimeUnit> time_unit = {});
/// Reads a time column and one column for each joint of the robot's chain, and gives foot_from_head.
PoseLog read_joint_log(const std::filesystem::path& path, const RobotModel& robot,
                       std::optional<TimeUnit> time_unit = {});
/// Reads a URDF and its meshes. docs/robots.md says which link carries the device without `head_link`.
RobotModel read_urdf(const std::filesystem::path& path, const std::string& head_link = "");

/// Reads a calibration.json or calibration.yaml.
Calibration read_calibration(const std::filesystem::path& path);
/// Writes JSON, or YAML if the name ends in .yaml or .yml. The file is replaced whole or not at all.
void write_calibration(const std::filesystem::path& path, const Calibration& calibration);
/// Writes TUM rows. The file is replaced whole or not at all.
void write_poses(const std::filesystem::path& path, const Trajectory& poses);

}  // namespace plumbline
