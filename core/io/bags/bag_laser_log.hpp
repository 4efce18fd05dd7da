#pragma once

#include "laser_choice.hpp"
#include "mapping/slam/logs/laser_log.hpp"

namespace plumbline {

struct BagLaserOptions {
  bool mount_is_given = false;  ///< The caller knows the mount, so the tree need not.
  bool with_ranges = true;      ///< Without them, it only shows cheaply that the log can be read.
};

struct BagLaserLog {
  LaserLog log;
  bool is_upside_down = false;  ///< By the tree. The scans' angles already allow for it.
};

/// The scans in the order of their stamps, which they keep, each with the odometry at its time.
BagLaserLog read_laser_log(const BagContents& contents, const LaserChoice& choice,
                           const BagLaserOptions& options = {});

}  // namespace plumbline
