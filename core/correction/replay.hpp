#pragma once

#include <optional>
#include <string>

#include "plumbline/localizer.hpp"

namespace plumbline {

/// Recordings for a Localizer, in any order.
struct LocalizerLog {
  Trajectory foot_from_head;
  Trajectory odom_from_foot;  ///< May be empty.
  Trajectory map_from_device;
  std::vector<FloorReading> floor;  ///< May be empty.
  double time_offset = 0;           ///< Added to the stamps of the device and the floor.
};

/// Brings the device's poses and floor readings to metres, by a calibration's `device_scale`.
void apply_device_scale(LocalizerLog& log, double device_scale);

/// Why a recording on the robot's clock, which the message calls `name`, shares no time with the device's;
/// nothing if it does. Neither may be empty.
std::optional<std::string> overlap_failure(const LocalizerLog& log, const Trajectory& robot,
                                           const std::string& name);
/// The same for the log's floor readings.
std::optional<std::string> floor_overlap_failure(const LocalizerLog& log, const std::string& name);

struct ReplayedLog {
  std::vector<FootEstimate> estimates;  ///< One for each device pose, in the log's order.
  size_t without_head = 0;              ///< How many had no recent joint reading.
};

/// Feeds the recordings to a Localizer as they would have arrived. A correction's name overrules the
/// options'.
ReplayedLog replay(LocalizerLog log, const Pose& head_from_device, const LocalizerOptions& options,
                   std::string_view correction = "");

/// The estimated poses, without times, back in the units of the device's map.
Trajectory foot_poses(const ReplayedLog& result, double device_scale);

}  // namespace plumbline
