#pragma once

#include "document.hpp"
#include "mount_lines.hpp"
#include "plumbline/calibration.hpp"

namespace plumbline {

/// The mount with its 95 % intervals, and lines to paste into ROS 2 and a URDF.
std::string calibration_text(const Calibration& calibration, const MountFrames& frames = {});
Document calibration_report(const CalibrationSummary& summary, const std::string& robot_file,
                            const std::string& device_file, const MountFrames& frames = {});

}  // namespace plumbline
