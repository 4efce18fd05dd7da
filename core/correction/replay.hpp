#pragma once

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

struct Replay {
  std::vector<FootEstimate> estimates;  ///< One for each device pose, in the log's order.
  size_t without_head = 0;              ///< How many had no recent joint reading.
};

/// Feeds the recordings to a Localizer as they would have arrived.
Replay replay(LocalizerLog log, const Pose& head_from_device, const LocalizerOptions& options);

}  // namespace plumbline
