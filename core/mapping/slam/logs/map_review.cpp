#include "map_review.hpp"

#include <algorithm>
#include <deque>

#include "mapping/slam/scan_evidence.hpp"
#include "mapping/slam/scan_matcher.hpp"

namespace plumbline {
namespace {

/// When a map is doubted.
struct ReviewTuning {
  /// m, with a radian as a metre, between the scans judged. Closer ones agree whatever is wrong.
  double spacing = 0.4;
  /// m. Finer cells would take the range noise for disagreement.
  double finest_cell = 0.05;
  /// Sound maps of real buildings, with people in them, stay well above this agreement.
  double poor_agreement = 0.75;
  /// Scans judged together as a stretch: more than a passer-by or an opened door spoils.
  size_t stretch = 6;
  /// A stretch with less agreement was put in the wrong place,
  double broken_agreement = 0.45;
  /// if this many of its probes overlap the map.
  int fewest_overlapping = 200;
  /// m. Ranges this close to the longest are the same reading.
  float same_range = 0.002F;
  /// Of all returns. No real surface puts so many at exactly the longest range.
  double false_share = 0.01;
  /// Nor so many in number, which guards a short log.
  size_t fewest_false = 50;
};
constexpr ReviewTuning kReview;

void review_ranges(const LaserLog& log, double usable_range, MapReview& review) {
  const auto for_returns = [&](const auto& visit) {
    for (const LaserRow& row : log.rows) {
      for (const float range : row.scan.ranges) {
        if (range > 0 && range < static_cast<float>(std::min(row.scan.max_range, usable_range))) visit(range);
      }
    }
  };
  float longest = 0;
  size_t returns = 0;
  for_returns([&](float range) {
    longest = std::max(longest, range);
    ++returns;
  });
  size_t at_longest = 0;
  for_returns([&](float range) { at_longest += range > longest - kReview.same_range ? 1 : 0; });
  review.blind = returns == 0;
  if (at_longest >= kReview.fewest_false && at_longest > kReview.false_share * returns)
    review.false_range = longest - kReview.same_range;
}

}  // namespace

MapReview review_map(const LaserLog& log, std::span<const PlanarPose> map_from_foot, double resolution,
                     double usable_range) {
  MapReview review;
  TiledMap map(std::max(resolution, kReview.finest_cell));
  ScanEvidence total;
  std::deque<std::pair<size_t, ScanEvidence>> stretch;
  for (size_t i = 0; i < log.rows.size(); ++i) {
    if (!stretch.empty() &&
        difference(map_from_foot[i], map_from_foot[stretch.back().first]).norm() < kReview.spacing)
      continue;
    const ScanPoints points(log.rows[i].scan, usable_range);
    const PlanarPose map_from_scanner = map_from_foot[i] * log.foot_from_scanner;
    total += stretch.emplace_back(i, weigh_scan(map, points.probes, map_from_scanner)).second;
    map.add_scan(map_from_scanner, points.returns);
    if (stretch.size() > kReview.stretch) stretch.pop_front();
    ScanEvidence recent;
    for (const auto& [row, evidence] : stretch) recent += evidence;
    if (!review.broken_at && recent.overlapping() >= kReview.fewest_overlapping &&
        recent.agreement() < kReview.broken_agreement)
      review.broken_at = stretch.front().first;
  }
  review.agreement = total.agreement();
  review.poor =
      total.overlapping() >= kReview.fewest_overlapping && review.agreement < kReview.poor_agreement;
  review_ranges(log, usable_range, review);
  review.better_scanner =
      better_scanner(log, review.false_range.value_or(usable_range), review.poor || review.broken_at);
  return review;
}

}  // namespace plumbline
