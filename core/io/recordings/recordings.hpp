#pragma once

#include <span>

#include "io/text/text.hpp"
#include "plumbline/files.hpp"

// Recordings to and from text in memory.

namespace plumbline {

PoseLog parse_poses(const Text& text, const PoseFileOptions& options = {});
FloorLog parse_floor_readings(const Text& text, std::optional<TimeUnit> time_unit = {});
PoseLog parse_joint_log(const Text& text, const RobotModel& robot, std::optional<TimeUnit> time_unit = {});

struct StampedJoints {
  double time = 0;
  JointVector joints;
};

/// TUM rows, stamped with `stamps_ns` if there are any.
std::string format_poses(const Trajectory& poses, std::span<const std::int64_t> stamps_ns = {});
std::string format_floor_readings(const std::vector<FloorReading>& readings);
std::string format_joint_log(const RobotModel& robot, const std::vector<StampedJoints>& rows);

/// A CSV field that a spreadsheet shows as this text, and never runs as a formula.
std::string csv_text(std::string_view text);

}  // namespace plumbline
