#pragma once

#include "mapping/grids/laser_scan.hpp"
#include "timed_poses.hpp"

namespace plumbline {

struct TimedScan {
  MessageTime time;
  LaserScan scan;
};

/// What to add to the scans' stamps to put them on the odometry's clock. The times of recording propose it.
/// If it is short enough to be a delay instead, it counts only if the scans then change as the robot moves.
std::int64_t scan_clock_shift(const std::vector<TimedScan>& scans, const TimedPoses& odometry);

}  // namespace plumbline
