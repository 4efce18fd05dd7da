#include "scanner_fit.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>

#include "geometry/rotation.hpp"
#include "mapping/slam/scan_matcher.hpp"

namespace plumbline {
namespace {

/// Which scans are compared, and which changes are tried.
struct ScannerFitTuning {
  /// m. Two scans this far apart see the same walls with other beams,
  double pair_distance = 0.7;
  /// as do two turned by this many rad.
  double pair_turn = 0.35;
  /// Pairs over this many times as far apart overlap too little.
  double farthest_pair = 3;
  /// Of each kind, turning and driving. It bounds the time.
  size_t most_pairs = 20;
  /// Fewer could favour a change by chance.
  size_t fewest_pairs = 5;
  /// m. The cells in which one scan is matched to the other.
  double cell = 0.05;
  /// m and rad by which poor odometry may be off within a pair. A match that far from it counts half.
  double position_slack = 0.3;
  double heading_slack = 0.25;
  /// The ratio between the spreads tried first: close enough for one to lie on the right one's slope.
  double spread_step = 1.08;
  /// So many of them each way reach from half to twice the stated view.
  int spread_steps = 9;
  /// Halvings of the steps in spread and turn, which end near 0.25 % and 0.01 rad.
  int refinements = 5;
  /// The mean gain, as a share of the fit, that makes a change worth naming,
  double least_gain = 0.05;
  /// and the standard errors by which it must pass zero.
  double least_significance = 3;
};
constexpr ScannerFitTuning kScannerFit;

using Pair = std::array<const LaserRow*, 2>;

/// Spread over the log. Turns are rare, and say the most, so they get a share of their own.
std::vector<Pair> pairs_of(const LaserLog& log) {
  std::array<std::vector<Pair>, 2> kinds;
  const LaserRow* last = nullptr;
  for (const LaserRow& row : log.rows) {
    if (row.scan.ranges.empty()) continue;
    if (last == nullptr) last = &row;
    const Vector3 moved = difference(row.odom_from_foot, last->odom_from_foot);
    const double driven = moved.head<2>().norm() / kScannerFit.pair_distance;
    const double turned = std::abs(moved.z()) / kScannerFit.pair_turn;
    if (std::max(driven, turned) < 1) continue;
    if (std::max(driven, turned) < kScannerFit.farthest_pair)
      kinds[turned > driven ? 1 : 0].push_back({last, &row});
    last = &row;
  }
  std::vector<Pair> pairs;
  for (const std::vector<Pair>& kind : kinds) {
    const size_t count = std::min(kind.size(), kScannerFit.most_pairs);
    for (size_t i = 0; i < count; ++i) pairs.push_back(kind[i * kind.size() / count]);
  }
  return pairs;
}

/// A change, with how well each pair then fits: from 0 to 1.
struct Trial {
  ScannerChange change;
  Eigen::ArrayXd fits;
};

class Fitter {
 public:
  Fitter(const LaserLog& log, double usable_range)
      : pairs_(pairs_of(log)), mount_(log.foot_from_scanner), usable_range_(usable_range) {}

  [[nodiscard]] size_t size() const { return pairs_.size(); }

  [[nodiscard]] Trial tried(const ScannerChange& change) const {
    Trial trial{change, Eigen::ArrayXd(pairs_.size())};
    tbb::parallel_for(size_t{0}, pairs_.size(), [&](size_t i) { trial.fits[i] = fit(pairs_[i], change); });
    return trial;
  }

  /// Keeps the change if it fits better. No scanner sees more than a full turn.
  void improve(Trial& best, const ScannerChange& change) const {
    const LaserScan& scan = pairs_[0][0]->scan;
    if (change.spread > 1 && change.spread * std::abs(scan.angle_step) * (scan.ranges.size() - 1) > 2 * kPi)
      return;
    if (Trial trial = tried(change); trial.fits.mean() > best.fits.mean()) best = std::move(trial);
  }

 private:
  [[nodiscard]] double fit(const Pair& pair, const ScannerChange& change) const {
    const ScanPoints first(change.applied_to(pair[0]->scan), usable_range_);
    const ScanPoints second(change.applied_to(pair[1]->scan), usable_range_);
    const PlanarPose mount = shifted(mount_, {0, 0, change.turn});
    const Vector3 slack(kScannerFit.position_slack, kScannerFit.position_slack, kScannerFit.heading_slack);
    const PoseBelief odometry{(pair[0]->odom_from_foot * mount).inverse() * pair[1]->odom_from_foot * mount,
                              slack.cwiseAbs2().cwiseInverse().asDiagonal()};
    TiledMap map(kScannerFit.cell);
    map.add_scan({}, first.returns);
    std::vector<Vector2> reference;
    for (const Eigen::Vector2f& point : first.returns) reference.emplace_back(point.cast<double>());
    const ScanMatch match =
        match_scan(map, second.probes, search_pose(reference, second.probes, odometry, slack), odometry);
    return match.score /
           (1 + difference(match.belief.pose, odometry.pose).cwiseQuotient(slack).squaredNorm());
  }

  std::vector<Pair> pairs_;
  PlanarPose mount_;
  double usable_range_;
};

bool clearly_better(const Trial& trial, const Trial& than) {
  const Eigen::ArrayXd gains = trial.fits - than.fits;
  const double error = std::sqrt((gains - gains.mean()).square().mean() / (gains.size() - 1));
  return gains.mean() >
         std::max(kScannerFit.least_gain * trial.fits.mean(), kScannerFit.least_significance * error);
}

void try_mounts(const Fitter& fitter, Trial& best) {
  for (const bool mirrored : {false, true}) {
    for (int eighth = -3; eighth <= 4; ++eighth)
      fitter.improve(best, {mirrored, best.change.spread, eighth * kPi / 4});
  }
}

Trial best_trial(const Fitter& fitter, Trial best) {
  try_mounts(fitter, best);
  for (int step = -kScannerFit.spread_steps; step <= kScannerFit.spread_steps; ++step)
    fitter.improve(best, {best.change.mirrored, std::pow(kScannerFit.spread_step, step), best.change.turn});
  if (best.change.spread != 1) try_mounts(fitter, best);
  for (int halvings = 1; halvings <= kScannerFit.refinements; ++halvings) {
    const double part = std::ldexp(1.0, -halvings);
    for (const double step : {-part, part}) {
      const bool mirrored = best.change.mirrored;
      fitter.improve(
          best, {mirrored, best.change.spread * std::pow(kScannerFit.spread_step, step), best.change.turn});
      fitter.improve(best, {mirrored, best.change.spread, best.change.turn + step * kPi / 4});
    }
  }
  return best;
}

}  // namespace

LaserScan ScannerChange::applied_to(LaserScan scan) const {
  const double half = scan.angle_step * (std::max<size_t>(scan.ranges.size(), 1) - 1) / 2;
  const double sign = mirrored ? -1 : 1;
  scan.first_angle = sign * (scan.first_angle + (1 - spread) * half);
  scan.angle_step *= sign * spread;
  return scan;
}

std::optional<ScannerChange> better_scanner(const LaserLog& log, double usable_range, bool thorough) {
  const Fitter fitter(log, usable_range);
  if (fitter.size() < kScannerFit.fewest_pairs) return std::nullopt;
  const Trial stated = fitter.tried({});
  Trial best = stated;
  for (const ScannerChange& change : {ScannerChange{.mirrored = true},
                                      {.spread = kScannerFit.spread_step},
                                      {.spread = 1 / kScannerFit.spread_step},
                                      {.turn = kPi / 4},
                                      {.turn = -kPi / 4},
                                      {.turn = kPi}})
    fitter.improve(best, change);
  if (!thorough && best.fits.mean() <= stated.fits.mean()) return std::nullopt;
  best = best_trial(fitter, best);
  // Each part of the change must earn its place.
  const auto drop = [&](const ScannerChange& simpler) {
    if (Trial trial = fitter.tried(simpler); !clearly_better(best, trial)) best = std::move(trial);
  };
  drop({best.change.mirrored, best.change.spread, 0});
  drop({best.change.mirrored, 1, best.change.turn});
  drop({false, best.change.spread, best.change.turn});
  return clearly_better(best, stated) ? std::optional(best.change) : std::nullopt;
}

}  // namespace plumbline
