#pragma once

#pragma once

#include "loop_closer.hpp"
#include "particle.hpp"

namespace plumbline {

/// What ties one fixed scanner to the robot's path.
struct ScannerTies {
  struct Sighting {
    size_t update = 0;
    PoseEstimate scanner_from_robot;
  };

  std::optional<PoseEstimate> surveyed;  ///< Its pose in the map, if the user gave it.
  std::vector<Sighting> sightings;
};

struct SmoothedPath {
  std::vector<PlanarPose> map_from_robot;  ///< The robot's scanner at each update.
  std::vector<std::optional<PoseEstimate>> scanners;
};

/// Smooths a particle's path and its scanners' poses through the loops, and through the `ties` if there are
/// any. With the `scanners` too, every kept scan that reaches a scanner's background also counts, from
/// however far away: that is what holds the middle of a corridor, where no scanner stands.
SmoothedPath smooth_path(const Particle& particle, const LoopCloser& loop_closer,
                         std::span<const ScannerTies> ties = {}, std::span<const FixedScanner> scanners = {});

}  // namespace plumbline
