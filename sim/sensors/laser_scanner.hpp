#pragma once

#include <span>

#include "mapping/grids/laser_scan.hpp"
#include "sim/random.hpp"
#include "sim/world/walls.hpp"

namespace plumbline {

struct ScannerSettings {
  double range = 30;       ///< m
  double view = 4.712389;  ///< rad
  int beams = 1081;
  double rate = 40;          ///< Hz
  double near_sigma = 0.01;  ///< m
  double far_from = 10;      ///< m
  double far_sigma = 0.03;   ///< m
};

/// A person or a robot, as a scanner sees one.
struct Disc {
  Vector2 centre;
  double radius = 0;
};

/// `scanner` numbers the scanners, so that each has noise of its own.
LaserScan simulate_scan(const ScannerSettings& settings, const Walls& walls, std::span<const Disc> discs,
                        const PlanarPose& world_from_scanner, TrialId trial, std::uint32_t scanner,
                        const Simulator& clock);

}  // namespace plumbline
