#pragma once

#include <deque>

#include "particle.hpp"

namespace plumbline {

/// Mends each step of the odometry once for all the particles, where it is too far off for their own matches.
///
/// A wide search against the last few scans prefers the pose that overlaps them most, which is wrong when the
/// robot has turned away from them. So unless its answer is plainly right, it competes with the odometry and
/// with searches of the whole map: on what the map says for and against each, and on how good the odometry
/// has proved so far.
class MotionSearch {
 public:
  /// The scanner's motion since the last update. `sigma` is the most error that the odometry's `motion` is
  /// expected to have, and `best` has not yet taken this scan in.
  PlanarPose mend(const Particle& best, const ScanPoints& points, const PlanarPose& motion,
                  const Vector3& sigma);

 private:
  [[nodiscard]] PlanarPose search_recent(const Particle& best, const ScanPoints& points,
                                         const PlanarPose& motion, const Vector3& sigma) const;
  /// The part of `sigma` that the odometry has been seen to need.
  [[nodiscard]] Vector3 proven(const Vector3& sigma) const;

  std::deque<std::vector<Eigen::Vector2f>> recent_returns_;
  Vector3 squared_errors_ = Vector3::Ones();  ///< A running mean, in sigmas.
};

}  // namespace plumbline
