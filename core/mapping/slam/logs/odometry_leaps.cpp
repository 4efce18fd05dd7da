#include "odometry_leaps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "mapping/slam/scan_matcher.hpp"

namespace plumbline {
namespace {

/// What makes a step a leap. Sizes count a radian as a metre.
struct LeapTuning {
  /// The log's usual step is the one that this share of its steps stay within.
  double usual_share = 0.9;
  /// A leap is this many times as large,
  double usual_steps = 5;
  /// at least this size, below which the scans can mend it,
  double least_size = 0.7;
  /// and faster than this many m/s, so that a gap in the log is none.
  double least_speed = 1.5;
  /// Rows within which a spike comes back,
  size_t longest_spike = 10;
  /// to within this share of its size.
  double return_share = 0.5;
  /// m/s. A leap that stays is a restart if it is faster than any indoor robot, or lands on the origin.
  double restart_speed = 10;
  /// Places named in a warning.
  size_t most_named = 5;
};
constexpr LeapTuning kLeap;

double size_between(const LaserRow& from, const LaserRow& to) {
  return difference(to.odom_from_foot, from.odom_from_foot).norm();
}

double usual_step(const std::vector<LaserRow>& rows) {
  std::vector<double> sizes;
  for (size_t i = 1; i < rows.size(); ++i) sizes.push_back(size_between(rows[i - 1], rows[i]));
  const auto usual = sizes.begin() + static_cast<std::ptrdiff_t>(kLeap.usual_share * (sizes.size() - 1));
  std::ranges::nth_element(sizes, usual);
  return *usual;
}

/// The first row after the leap into row `first` that is back near where it began.
std::optional<size_t> end_of_spike(const std::vector<LaserRow>& rows, size_t first, double least_leap) {
  const double leap = size_between(rows[first - 1], rows[first]);
  for (size_t end = first + 1; end < std::min(rows.size(), first + 1 + kLeap.longest_spike); ++end) {
    if (size_between(rows[end - 1], rows[end]) > kLeap.return_share * least_leap &&
        size_between(rows[first - 1], rows[end]) < kLeap.return_share * leap)
      return end;
  }
  return std::nullopt;
}

void warn(LaserLog& log, const std::vector<size_t>& rows, std::string_view what, std::string_view remedy) {
  if (rows.empty()) return;
  std::vector<std::string> places;
  for (size_t i = 0; i < std::min(rows.size(), kLeap.most_named); ++i)
    places.push_back(log.place_of(rows[i]));
  log.warnings.push_back(fmt::format(
      "{}: the odometry {} at {}{}. {}", log.name, what, fmt::join(places, ", "),
      rows.size() > places.size() ? fmt::format(" and {} more", rows.size() - places.size()) : "", remedy));
}

}  // namespace

void mend_odometry_leaps(LaserLog& log) {
  std::vector<LaserRow>& rows = log.rows;
  if (rows.size() < 3) return;
  const double least_leap = std::max(kLeap.least_size, kLeap.usual_steps * usual_step(rows));
  std::vector<size_t> spikes;
  std::vector<size_t> restarts;
  for (size_t i = 1; i < rows.size(); ++i) {
    const PlanarPose before = rows[i - 1].odom_from_foot;
    const PlanarPose after = rows[i].odom_from_foot;
    const double seconds = std::abs(rows[i].scan.time - rows[i - 1].scan.time);
    const double size = size_between(rows[i - 1], rows[i]);
    if (size < std::max(least_leap, kLeap.least_speed * seconds)) continue;
    if (const auto end = end_of_spike(rows, i, least_leap)) {
      const Vector3 step = difference(rows[*end].odom_from_foot, before) / (*end - i + 1);
      for (size_t row = i; row < *end; ++row) {
        rows[row].odom_from_foot = shifted(rows[row - 1].odom_from_foot, step);
        rows[row].scan.ranges.clear();
        spikes.push_back(row);
      }
      i = *end;
      continue;
    }
    const double distance = (after.position() - before.position()).norm();
    if (distance < least_leap || (distance < kLeap.restart_speed * seconds &&
                                  after.position().norm() > least_leap / kLeap.usual_steps))
      continue;
    if (i == 1) {
      // The map takes the first row's frame, so that is the one to give way.
      rows[0].odom_from_foot = after;
      rows[0].scan.ranges.clear();
      spikes.push_back(0);
      continue;
    }
    // The robot is taken to have gone on as in the step before.
    const PlanarPose old_from_new =
        before * (rows[i - 2].odom_from_foot.inverse() * before) * after.inverse();
    for (size_t row = i; row < rows.size(); ++row)
      rows[row].odom_from_foot = old_from_new * rows[row].odom_from_foot;
    restarts.push_back(i);
  }
  warn(log, spikes, "leaps away from its neighbours",
       "Such a row is passed over, and its pose is interpolated.");
  warn(log, restarts, "leaps and stays, as after a restart,",
       "The rest was joined on. If the robot really moved that far, map the parts apart.");
}

}  // namespace plumbline
