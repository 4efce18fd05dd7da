#pragma once

#include "scan_points.hpp"
#include "tiled_map.hpp"

namespace plumbline {

/// What a map says of a scan at some pose. A probe in space that the map has not seen counts for neither
/// side.
struct ScanEvidence {
  int agreeing = 0;       ///< Probes on a surface of the map.
  int contradicting = 0;  ///< Probes in its free space, or behind one of its walls.

  ScanEvidence& operator+=(const ScanEvidence& other) {
    agreeing += other.agreeing;
    contradicting += other.contradicting;
    return *this;
  }
  [[nodiscard]] int overlapping() const { return agreeing + contradicting; }
  /// The share of the overlapping probes that agree; NaN without any.
  [[nodiscard]] double agreement() const { return overlapping() > 0 ? 1.0 * agreeing / overlapping() : NAN; }
};

ScanEvidence weigh_scan(const TiledMap& map, std::span<const ScanPoints::Probe> probes,
                        const PlanarPose& map_from_scanner);

}  // namespace plumbline
