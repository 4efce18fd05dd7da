#include "motion_search.hpp"

#include <algorithm>

#include "scan_evidence.hpp"

namespace plumbline {
namespace {

/// How far the searches go, and how their answers are judged.
struct MotionSearchTuning {
  /// The wide search's reference: several, so that one blocked view does not lose the robot.
  size_t recent_scans = 6;
  /// Of the odometry that a search covers: nearly all.
  double search_sigmas = 3.5;
  /// m that a wide search goes beyond that, since wheels slip.
  double slip_position = 0.2;
  /// rad, likewise.
  double slip_heading = 0.15;
  /// m of the map around the robot that is searched: all that the search's probes reach.
  double map_reach = 15;
  /// The support from which a match is plainly right, if the odometry allows it.
  double plain_support = 0.6;
  /// The support from which a match can tell how good the odometry was.
  double teaching_support = 0.4;
  /// Agreeing probes that one contradicting probe outweighs. Walls line up by chance; they seldom vanish.
  double contradiction = 2;
  /// The log likelihood of a scan that the map wholly supports.
  double full_support = 20;
  /// A scan with fewer probes earns only part of that.
  size_t fewest_probes = 30;
  /// The odometry's prior is (1 + squared sigmas / tail_width) to the minus this.
  double tail_power = 4;
  /// Squared sigmas. The tails are heavy, since wheels do slip.
  double tail_width = 6;
  /// Updates over which the odometry's errors are averaged.
  double memory = 20;
  /// The proven sigma is this many times their RMS, since so few errors may understate it,
  double caution = 1.5;
  /// and at least this share of the generous one.
  double least_share = 0.25;
};
constexpr MotionSearchTuning kMotionSearch;

Matrix3 information_of(const Vector3& sigma) { return sigma.cwiseAbs2().cwiseInverse().asDiagonal(); }

Vector3 wide_reach(const Vector3& sigma) {
  return Vector3(kMotionSearch.slip_position, kMotionSearch.slip_position, kMotionSearch.slip_heading) +
         kMotionSearch.search_sigmas * sigma;
}

/// A pose that the scan may have been taken from, matched to the map.
struct Candidate {
  Candidate(const TiledMap& map, const ScanPoints& points, const PlanarPose& from, const PoseBelief& odometry)
      : start(from) {
    const PlanarPose matched = match_scan(map, points.probes, start, odometry).belief.pose;
    const ScanEvidence evidence = weigh_scan(map, points.probes, matched);
    support = (evidence.agreeing - kMotionSearch.contradiction * evidence.contradicting) /
              std::max(points.probes.size(), kMotionSearch.fewest_probes);
    error = difference(matched, odometry.pose);
    squared_sigmas = error.dot(odometry.information * error);
  }

  [[nodiscard]] double log_posterior() const {
    return kMotionSearch.full_support * support -
           kMotionSearch.tail_power * std::log1p(squared_sigmas / kMotionSearch.tail_width);
  }

  PlanarPose start;
  double support;  ///< 1 if every probe agrees with the map, 0 if none overlaps it.
  Vector3 error;   ///< Of the odometry, if this is right.
  double squared_sigmas;
};

}  // namespace

PlanarPose MotionSearch::search_recent(const Particle& best, const ScanPoints& points,
                                       const PlanarPose& motion, const Vector3& sigma) const {
  std::vector<Vector2> reference;
  const PathStep* step = best.path.get();
  for (const auto& returns : recent_returns_) {
    const Eigen::Isometry2d placed =
        Eigen::Translation2d(step->pose.position()) * Eigen::Rotation2Dd(step->pose.yaw);
    for (const Eigen::Vector2f& point : returns) reference.push_back(placed * point.cast<double>());
    step = step->previous.get();
  }
  const PlanarPose last = best.path ? best.path->pose : best.pose;
  return last.inverse() *
         search_pose(reference, points.probes, {last * motion, information_of(sigma)}, wide_reach(sigma));
}

Vector3 MotionSearch::proven(const Vector3& sigma) const {
  const double position = squared_errors_.head<2>().mean();
  const Vector3 share = kMotionSearch.caution * Vector3(position, position, squared_errors_.z()).cwiseSqrt();
  return sigma.cwiseProduct(share.cwiseMax(kMotionSearch.least_share).cwiseMin(1));
}

PlanarPose MotionSearch::mend(const Particle& best, const ScanPoints& points, const PlanarPose& motion,
                              const Vector3& sigma) {
  const PoseBelief odometry{best.pose * motion, information_of(proven(sigma))};
  Candidate chosen(best.map, points, best.pose * search_recent(best, points, motion, sigma), odometry);
  if (chosen.support < kMotionSearch.plain_support ||
      chosen.squared_sigmas > kMotionSearch.search_sigmas * kMotionSearch.search_sigmas) {
    const std::vector<Vector2> walls = best.map.hits_near(odometry.pose.position(), kMotionSearch.map_reach);
    for (const PlanarPose& start :
         {odometry.pose, search_pose(walls, points.probes, odometry, proven(sigma)),
          search_pose(walls, points.probes, odometry, kMotionSearch.search_sigmas * proven(sigma))}) {
      const Candidate other(best.map, points, start, odometry);
      if (other.log_posterior() > chosen.log_posterior()) chosen = other;
    }
  }
  if (chosen.support > kMotionSearch.teaching_support) {
    const Vector3 squared = chosen.error.cwiseQuotient(sigma).cwiseAbs2();
    squared_errors_ +=
        (squared.cwiseMin(kMotionSearch.search_sigmas * kMotionSearch.search_sigmas) - squared_errors_) /
        kMotionSearch.memory;
  }
  recent_returns_.push_front(points.returns);
  if (recent_returns_.size() > kMotionSearch.recent_scans) recent_returns_.pop_back();
  return best.pose.inverse() * chosen.start;
}

}  // namespace plumbline
