#pragma once

#include <optional>

#include "laser_log.hpp"

namespace plumbline {

/// A change to what a log says of its scanner.
struct ScannerChange {
  bool mirrored = false;  ///< The beams run the other way round.
  double spread = 1;      ///< A factor on the beams' angles from the middle one.
  double turn = 0;        ///< rad, added to the mount's yaw.

  [[nodiscard]] LaserScan applied_to(LaserScan scan) const;
};

/// The change under which pairs of nearby scans fit each other and the odometry clearly better, if there is
/// one. Unless `thorough`, it stops when no small change helps.
std::optional<ScannerChange> better_scanner(const LaserLog& log, double usable_range, bool thorough);

}  // namespace plumbline
