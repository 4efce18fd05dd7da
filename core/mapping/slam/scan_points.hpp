#pragma once

#include "mapping/grids/laser_scan.hpp"

namespace plumbline {

/// A fixed scanner's returns past this many metres are left out.
constexpr double kFixedScannerRange = 40;

/// A scan's returns in the scanner's frame, prepared once for all the particles.
struct ScanPoints {
  /// Returns past `usable_range` are left out.
  ScanPoints(const LaserScan& scan, double usable_range);

  struct Probe {
    Eigen::Vector2f point;
    Eigen::Vector2f normal;  ///< Of the surface there; zero where the neighbours do not show one.
  };

  std::vector<Eigen::Vector2f> returns;  ///< For mapping, without those that crowd into one cell.
  std::vector<Probe> probes;             ///< Fewer still, for matching.
};

}  // namespace plumbline
