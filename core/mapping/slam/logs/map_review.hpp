#pragma once

#include <optional>
#include <span>

#include "laser_log.hpp"
#include "scanner_fit.hpp"

namespace plumbline {

/// How far a finished map can be trusted, judged from the scans alone.
struct MapReview {
  /// Of the returns that fall where earlier scans had looked, the share that agree with those. NaN without
  /// any.
  double agreement = NAN;
  bool poor = false;                ///< The agreement is that of a ruined map.
  std::optional<size_t> broken_at;  ///< The first row of a stretch that contradicts the map so far.
  std::optional<ScannerChange> better_scanner;
  std::optional<double> false_range;  ///< m. The scanner seems to report this where it has no return.
  bool blind = false;                 ///< No scan has a usable return.
};

/// `map_from_foot` has a pose for each row, found with cells of `resolution`.
MapReview review_map(const LaserLog& log, std::span<const PlanarPose> map_from_foot, double resolution,
                     double usable_range);

}  // namespace plumbline
