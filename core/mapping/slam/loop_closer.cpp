#include "loop_closer.hpp"

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

/// Which places are kept, and how the robot is measured against an old one.
struct LoopClosingTuning {
  /// m per rad. Turning on the spot adds drift too.
  double travel_per_turn = 0.3;
  /// View distance from every place at which a new one is kept. It bounds the memory.
  double place_spacing = 0.45;
  /// View distance. Scans from farther apart overlap too little.
  double farthest_old_place = 4;
  /// m of travel. More frequent measurements would repeat each other.
  double measuring_interval = 0.25;
  /// m of travel around a place whose scans join its own, to fill its shadows.
  double neighbourhood = 3;
  /// The most such scans on each side, which bounds the time.
  size_t neighbours = 8;
  /// m that the filter may have drifted round a loop.
  double position_sigma = 0.4;
  /// rad, likewise.
  double heading_sigma = 0.06;
  /// m searched: about three sigmas.
  double position_reach = 1.3;
  /// rad, likewise.
  double heading_reach = 0.16;
  /// Of the probes that must match. The two views overlap only in part.
  double least_share = 0.4;
};
constexpr LoopClosingTuning kLoopClosing;

/// A turn of one radian changes the view about as much as a metre's move.
double view_distance(const PlanarPose& first, const PlanarPose& second) {
  return difference(first, second).norm();
}

}  // namespace

std::optional<PoseEstimate> LoopCloser::measure(size_t place, const ScanPoints& points,
                                                const PlanarPose& map_from_scanner) const {
  const Place& centre = places_[place];
  TiledMap local(resolution_);
  for (size_t i = place - std::min<size_t>(place, kLoopClosing.neighbours);
       i < std::min(places_.size(), place + kLoopClosing.neighbours + 1); ++i) {
    if (std::abs(places_[i].travelled - centre.travelled) < kLoopClosing.neighbourhood)
      local.add_scan(centre.chained.inverse() * places_[i].chained, places_[i].returns);
  }
  const PoseBelief prior{
      centre.pose.inverse() * map_from_scanner,
      Vector3(kLoopClosing.position_sigma, kLoopClosing.position_sigma, kLoopClosing.heading_sigma)
          .cwiseAbs2()
          .cwiseInverse()
          .asDiagonal()};
  return locate_in(local, points.probes, prior,
                   {kLoopClosing.position_reach, kLoopClosing.position_reach, kLoopClosing.heading_reach},
                   kLoopClosing.least_share);
}

void LoopCloser::add(const ScanPoints& points, const PlanarPose& map_from_scanner, const PlanarPose& motion) {
  chained_ = chained_ * motion;
  travelled_ += motion.position().norm() + kLoopClosing.travel_per_turn * std::abs(motion.yaw);
  double nearest = INFINITY;
  double nearest_old = kLoopClosing.farthest_old_place;
  std::optional<size_t> old_place;
  for (size_t i = 0; i < places_.size(); ++i) {
    const double distance = view_distance(places_[i].pose, map_from_scanner);
    nearest = std::min(nearest, distance);
    if (places_[i].travelled > travelled_ - kLongAgo || distance >= nearest_old) continue;
    nearest_old = distance;
    old_place = i;
  }
  if (old_place && travelled_ - measured_at_ > kLoopClosing.measuring_interval) {
    measured_at_ = travelled_;
    if (const auto measured = measure(*old_place, points, map_from_scanner))
      loops_.push_back({places_[*old_place].update, updates_, *measured});
  }
  if (nearest > kLoopClosing.place_spacing)
    places_.push_back({updates_, travelled_, map_from_scanner, chained_, points.returns});
  ++updates_;
}

}  // namespace plumbline
