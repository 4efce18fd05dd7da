#pragma once

#include <optional>

#include "scan_points.hpp"
#include "tiled_map.hpp"

namespace plumbline {

/// A planar pose with the inverse covariance of its x, y and yaw.
struct PoseBelief {
  PlanarPose pose;
  Matrix3 information = Matrix3::Zero();
};

/// A planar pose with the covariance of its x, y and yaw.
struct PoseEstimate {
  PlanarPose pose;
  Matrix3 covariance = Matrix3::Zero();
};

/// The first pose less the second, part by part.
Vector3 difference(const PlanarPose& first, const PlanarPose& second);
inline PlanarPose shifted(const PlanarPose& pose, const Vector3& step) {
  return {pose.x + step.x(), pose.y + step.y(), pose.yaw + step.z()};
}

struct ScanMatch {
  PoseBelief belief;  ///< The information is the scan's alone.
  double score = 0;   ///< The mean closeness of the probes to the map: 0 for none near, 1 for all on it.
  int matched = 0;
};

/// Gauss-Newton from `start` on the distances from the probes to the map's surfaces, and on the prior.
ScanMatch match_scan(const TiledMap& map, std::span<const ScanPoints::Probe> probes, const PlanarPose& start,
                     const PoseBelief& prior);

/// Searches within `reach` of the prior, then matches. Nothing unless `least_share` of the probes lie on the
/// map, few contradict it, and no direction is left open.
std::optional<PoseEstimate> locate_in(const TiledMap& map, std::span<const ScanPoints::Probe> probes,
                                      const PoseBelief& prior, const Vector3& reach, double least_share);

/// Tries every pose on a coarse lattice within `reach` of the prior's, for a guess too rough for match_scan.
PlanarPose search_pose(std::span<const Vector2> reference, std::span<const ScanPoints::Probe> probes,
                       const PoseBelief& prior, const Vector3& reach);

}  // namespace plumbline
