#include "loop_closer.hpp"

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

constexpr double kNeighbourhood = 3;  // m of travel around a place whose scans join its own.

/// A turn of one radian changes the view about as much as a metre's move.
double view_distance(const PlanarPose& first, const PlanarPose& second) {
  return difference(first, second).norm();
}

}  // namespace

std::optional<PoseEstimate> LoopCloser::measure(size_t place, const ScanPoints& points,
                                                const PlanarPose& map_from_scanner) const {
  const Place& centre = places_[place];
  TiledMap local(resolution_);
  for (size_t i = place - std::min<size_t>(place, 8); i < std::min(places_.size(), place + 9); ++i) {
    if (std::abs(places_[i].travelled - centre.travelled) < kNeighbourhood)
      local.add_scan(centre.chained.inverse() * places_[i].chained, places_[i].returns);
  }
  const PoseBelief prior{centre.pose.inverse() * map_from_scanner,
                         Vector3(0.4, 0.4, 0.06).cwiseAbs2().cwiseInverse().asDiagonal()};
  return locate_in(local, points.probes, prior, {1.3, 1.3, 0.16}, 0.4);
}

void LoopCloser::add(const ScanPoints& points, const PlanarPose& map_from_scanner, const PlanarPose& motion) {
  chained_ = chained_ * motion;
  travelled_ += motion.position().norm() + 0.3 * std::abs(motion.yaw);
  double nearest = INFINITY;
  double nearest_old = 4;
  std::optional<size_t> old_place;
  for (size_t i = 0; i < places_.size(); ++i) {
    const double distance = view_distance(places_[i].pose, map_from_scanner);
    nearest = std::min(nearest, distance);
    if (places_[i].travelled > travelled_ - kLongAgo || distance >= nearest_old) continue;
    nearest_old = distance;
    old_place = i;
  }
  if (old_place && travelled_ - measured_at_ > 0.25) {
    measured_at_ = travelled_;
    if (const auto measured = measure(*old_place, points, map_from_scanner))
      loops_.push_back({places_[*old_place].update, updates_, *measured});
  }
  if (nearest > 0.45) places_.push_back({updates_, travelled_, map_from_scanner, chained_, points.returns});
  ++updates_;
}

}  // namespace plumbline
