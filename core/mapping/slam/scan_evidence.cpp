#include "scan_evidence.hpp"

#include <algorithm>

namespace plumbline {
namespace {

/// When a beam has passed through a wall.
struct EvidenceTuning {
  /// Cells before the return's own surface, measured across it, that noise may have filled.
  float wall_depth = 4;
  /// The cosine of the most grazing beam allowed for. It also stands in where the surface's slant is unknown.
  float least_cosine = 0.2F;
};
constexpr EvidenceTuning kEvidence;

}  // namespace

ScanEvidence weigh_scan(const TiledMap& map, std::span<const ScanPoints::Probe> probes,
                        const PlanarPose& map_from_scanner) {
  const Eigen::Matrix2f turn =
      Eigen::Rotation2Df(static_cast<float>(map_from_scanner.yaw)).toRotationMatrix();
  const Eigen::Vector2f origin = map_from_scanner.position().cast<float>();
  ScanEvidence evidence;
  for (const auto& [point, normal] : probes) {
    const float range = point.norm();
    const float open = range - kEvidence.wall_depth * static_cast<float>(map.resolution()) /
                                   std::max(std::abs(normal.dot(point)) / range, kEvidence.least_cosine);
    const Eigen::Vector2f ray = turn * point;
    const bool blocked = map.clear_length(origin, ray / range, open) < open;
    Eigen::Vector2f hit;
    if (!blocked && map.nearest_hit(origin + ray, 1, hit)) ++evidence.agreeing;
    // A near miss is a gap between the returns of a far wall as often as it is an error.
    else if (blocked || (map.is_known(origin + ray) && !map.nearest_hit(origin + ray, 2, hit)))
      ++evidence.contradicting;
  }
  return evidence;
}

}  // namespace plumbline
