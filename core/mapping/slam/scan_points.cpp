#include "scan_points.hpp"

#include <span>

namespace plumbline {
namespace {

using Eigen::Vector2f;

/// The normal of the line through a point's neighbours, if they lie on one.
Vector2f normal_at(std::span<const Vector2f> points, size_t index) {
  constexpr float kReach = 0.15F;
  constexpr size_t kMostNeighbours = 25;
  size_t first = index - std::min<size_t>(index, 1);
  size_t last = std::min(index + 1, points.size() - 1);
  while (first > 0 && index - first < kMostNeighbours && (points[first - 1] - points[index]).norm() < kReach)
    --first;
  while (last + 1 < points.size() && last - index < kMostNeighbours &&
         (points[last + 1] - points[index]).norm() < kReach)
    ++last;
  if (last - first < 2) return Vector2f::Zero();
  const auto near = points.subspan(first, last - first + 1);
  Vector2f mean = Vector2f::Zero();
  for (const Vector2f& point : near) mean += point / near.size();
  Eigen::Matrix2f spread = Eigen::Matrix2f::Zero();
  for (const Vector2f& point : near) spread += (point - mean) * (point - mean).transpose() / near.size();
  const float angle = std::atan2(2 * spread(0, 1), spread(0, 0) - spread(1, 1)) / 2;
  Vector2f normal(-std::sin(angle), std::cos(angle));
  const float thickness = normal.dot(spread * normal);
  // Two points and a far one always lie on a line, as at the edge of a shadow.
  const float before = (points[index] - points[first]).norm();
  const float after = (points[last] - points[index]).norm();
  const bool lopsided = std::max(before, after) > 0.3F + 3 * std::min(before, after);
  return thickness < 0.025F * 0.025F && thickness < 0.1F * spread.trace() && !lopsided ? normal
                                                                                       : Vector2f::Zero();
}

}  // namespace

ScanPoints::ScanPoints(const LaserScan& scan, double usable_range) {
  constexpr float kNearest = 0.05F;
  constexpr size_t kMostProbes = 300;
  std::vector<Vector2f> points;
  for (size_t i = 0; i < scan.ranges.size(); ++i) {
    const double angle = scan.first_angle + i * scan.angle_step;
    const float range = scan.ranges[i];
    if (range > kNearest && range < static_cast<float>(std::min(scan.max_range, usable_range)))
      points.emplace_back(range * Vector2(std::cos(angle), std::sin(angle)).cast<float>());
  }
  std::vector<Probe> spaced;
  for (size_t i = 0; i < points.size(); ++i) {
    // Spacing along the surface, not by distance, which would favour the noisiest returns.
    const auto apart = [&](const Vector2f& other) {
      return std::abs(points[i].x() * other.y() - points[i].y() * other.x()) / other.norm();
    };
    const auto is_new = [&](const Vector2f& other, float gap) {
      return apart(other) > gap || (points[i] - other).norm() > 0.12F;
    };
    if (returns.empty() || is_new(returns.back(), 0.02F)) returns.push_back(points[i]);
    if (spaced.empty() || is_new(spaced.back().point, 0.035F))
      spaced.push_back({points[i], normal_at(points, i)});
  }
  const size_t count = std::min(spaced.size(), kMostProbes);
  for (size_t i = 0; i < count; ++i) probes.push_back(spaced[i * spaced.size() / count]);
}

}  // namespace plumbline
