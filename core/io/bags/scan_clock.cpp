#include "scan_clock.hpp"

#include <algorithm>

namespace plumbline {
namespace {

/// ns. A scan is stamped at the start of a sweep and sent at its end, so shorter delays are the rule.
constexpr std::int64_t kSweep = 200'000'000;
/// m. A beam that changes by more has crossed an edge.
constexpr double kEdge = 0.3;
/// m for each rad: how much a turn changes the ranges in a room, beside a step.
constexpr double kLever = 2;
/// Of the correlation. The stamps are kept unless the shift plainly helps.
constexpr double kLeastGain = 0.05;

/// The mean change of a range, in metres.
double change(const LaserScan& first, const LaserScan& second) {
  double sum = 0;
  double count = 0;
  for (size_t i = 0; i < std::min(first.ranges.size(), second.ranges.size()); ++i) {
    const double step = std::abs(first.ranges[i] - second.ranges[i]);
    if (!std::isfinite(step)) continue;
    sum += std::min(step, kEdge);
    ++count;
  }
  return sum / std::max(count, 1.0);
}

/// Between how much the scans change and how much the odometry moves. It is 0 where either never varies.
double correlation(const std::vector<TimedScan>& scans, const TimedPoses& odometry, std::int64_t shift) {
  Eigen::Matrix2d squares = Eigen::Matrix2d::Zero();
  Vector2 sum = Vector2::Zero();
  double count = 0;
  for (size_t i = 1; i < scans.size(); ++i) {
    const auto from = odometry.at(scans[i - 1].time.stamp_ns + shift);
    const auto to = odometry.at(scans[i].time.stamp_ns + shift);
    if (!from || !to) continue;
    const Vector2 pair(
        change(scans[i - 1].scan, scans[i].scan),
        (to->translation - from->translation).norm() + kLever * to->rotation.angularDistance(from->rotation));
    sum += pair;
    squares += pair * pair.transpose();
    ++count;
  }
  const Eigen::Matrix2d scatter = squares - sum * sum.transpose() / std::max(count, 1.0);
  const double spreads = scatter(0, 0) * scatter(1, 1);
  return spreads > 1e-18 ? scatter(0, 1) / std::sqrt(spreads) : 0;
}

}  // namespace

std::int64_t scan_clock_shift(const std::vector<TimedScan>& scans, const TimedPoses& odometry) {
  std::vector<MessageTime> times;
  times.reserve(scans.size());
  for (const TimedScan& scan : scans) times.push_back(scan.time);
  const std::int64_t shift = clock_shift(odometry.times(), times);
  if (std::abs(shift) < kSweep) return 0;
  if (std::abs(shift) > kOtherClockNs) return shift;
  return correlation(scans, odometry, shift) > correlation(scans, odometry, 0) + kLeastGain ? shift : 0;
}

}  // namespace plumbline
