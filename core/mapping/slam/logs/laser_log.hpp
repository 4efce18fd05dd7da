#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "mapping/grids/laser_scan.hpp"

namespace plumbline {

struct LaserRow {
  LaserScan scan;  ///< Each has its own angles and number of beams.
  PlanarPose odom_from_foot;
  std::int64_t stamp_ns = 0;
  size_t line = 0;  ///< In a text file; 0 for any other source.
};

/// A scanner's recording with the robot's odometry, whatever file it came from.
struct LaserLog {
  std::string name;  ///< For messages.
  std::vector<LaserRow> rows;
  PlanarPose foot_from_scanner;
  std::vector<std::string> warnings;

  /// "line 41", or "scan 41" where there are no lines.
  [[nodiscard]] std::string place_of(size_t row) const {
    return rows[row].line > 0 ? "line " + std::to_string(rows[row].line) : "scan " + std::to_string(row + 1);
  }
};

}  // namespace plumbline
