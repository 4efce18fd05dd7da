#include "scan_points.hpp"

#include <span>

namespace plumbline {
namespace {

using Eigen::Vector2f;

/// When a return's neighbours show a surface.
struct NormalTuning {
  /// m. Long against the range noise, and short against a wall.
  float reach = 0.15F;
  /// On each side. It bounds the time where returns crowd, near the scanner.
  size_t most_neighbours = 25;
  /// m, as a sigma about the line. More than range noise means a corner or clutter.
  float most_thickness = 0.025F;
  /// Of the whole variance. A small round cluster has no direction.
  float most_thickness_share = 0.1F;
  /// One side may be this many times as long as the other, as on a slanted wall,
  float lopsided_ratio = 3;
  /// and this many metres more, before it counts as the edge of a shadow.
  float lopsided_slack = 0.3F;
};
constexpr NormalTuning kNormal;

/// Which returns are kept.
struct ThinningTuning {
  /// m. A nearer return is an error code, or the scanner's own housing.
  float nearest = 0.05F;
  /// m across the beam. Below half of the usual cell, so that walls have no holes.
  float return_spacing = 0.02F;
  /// m across the beam. Closer probes would only repeat each other.
  float probe_spacing = 0.035F;
  /// m. A return this far from the last is new even so, since noise does not explain it.
  float range_jump = 0.12F;
  /// It bounds the time of a match.
  size_t most_probes = 300;
};
constexpr ThinningTuning kThinning;

/// The normal of the line through a point's neighbours, if they lie on one.
Vector2f normal_at(std::span<const Vector2f> points, size_t index) {
  size_t first = index - std::min<size_t>(index, 1);
  size_t last = std::min(index + 1, points.size() - 1);
  while (first > 0 && index - first < kNormal.most_neighbours &&
         (points[first - 1] - points[index]).norm() < kNormal.reach)
    --first;
  while (last + 1 < points.size() && last - index < kNormal.most_neighbours &&
         (points[last + 1] - points[index]).norm() < kNormal.reach)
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
  const bool lopsided =
      std::max(before, after) > kNormal.lopsided_slack + kNormal.lopsided_ratio * std::min(before, after);
  return thickness < kNormal.most_thickness * kNormal.most_thickness &&
                 thickness < kNormal.most_thickness_share * spread.trace() && !lopsided
             ? normal
             : Vector2f::Zero();
}

}  // namespace

ScanPoints::ScanPoints(const LaserScan& scan, double usable_range) {
  std::vector<Vector2f> points;
  for (size_t i = 0; i < scan.ranges.size(); ++i) {
    const double angle = scan.first_angle + i * scan.angle_step;
    const float range = scan.ranges[i];
    if (range > kThinning.nearest && range < static_cast<float>(std::min(scan.max_range, usable_range)))
      points.emplace_back(range * Vector2(std::cos(angle), std::sin(angle)).cast<float>());
  }
  std::vector<Probe> spaced;
  for (size_t i = 0; i < points.size(); ++i) {
    // Spacing along the surface, not by distance, which would favour the noisiest returns.
    const auto apart = [&](const Vector2f& other) {
      return std::abs(points[i].x() * other.y() - points[i].y() * other.x()) / other.norm();
    };
    const auto is_new = [&](const Vector2f& other, float gap) {
      return apart(other) > gap || (points[i] - other).norm() > kThinning.range_jump;
    };
    if (returns.empty() || is_new(returns.back(), kThinning.return_spacing)) returns.push_back(points[i]);
    if (spaced.empty() || is_new(spaced.back().point, kThinning.probe_spacing))
      spaced.push_back({points[i], normal_at(points, i)});
  }
  const size_t count = std::min(spaced.size(), kThinning.most_probes);
  for (size_t i = 0; i < count; ++i) probes.push_back(spaced[i * spaced.size() / count]);
}

}  // namespace plumbline
