#include "seen_surfaces.hpp"

#include <algorithm>
#include <set>

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

/// How points become straight surfaces.
struct SurfaceTuning {
  /// m. One point is kept in each cell, so that their number measures a length.
  double cell = 0.1;
  /// m. The neighbours within it give a point its normal.
  double neighbourhood = 0.3;
  /// m from the line. It covers a rough wall, and the drift between two views of it.
  double band = 0.09;
  /// Between a point's normal and the line's. It leaves out what merely crosses the line.
  double least_cosine = 0.7;
  /// Each fit of the line reaches points farther along it.
  int refits = 3;
  /// Fewer points have no direction.
  size_t least_points = 2;
  /// Of each surface, which bounds the search's time.
  size_t most_samples = 10;
  /// Likewise.
  size_t most_surfaces = 30;
};
constexpr SurfaceTuning kSurface;

struct Line {
  Vector2 point;
  Vector2 normal;
};

using Indices = std::vector<size_t>;

std::vector<SeenPoint> thinned(std::span<const SeenPoint> sightings) {
  std::set<std::pair<std::int64_t, std::int64_t>> taken;
  std::vector<SeenPoint> kept;
  for (const SeenPoint& sighting : sightings) {
    const Vector2 cell = sighting.point / kSurface.cell;
    if (taken.emplace(std::llround(cell.x()), std::llround(cell.y())).second) kept.push_back(sighting);
  }
  return kept;
}

/// The line of least squares, with its normal on the side of `towards`.
Line fit_line(std::span<const SeenPoint> sightings, const Indices& members, const Vector2& towards) {
  Vector2 mean = Vector2::Zero();
  for (const size_t i : members) mean += sightings[i].point / members.size();
  if (members.size() < kSurface.least_points) return {mean, towards.normalized()};
  Vector2 doubled = Vector2::Zero();
  for (const size_t i : members) {
    const Vector2 arm = sightings[i].point - mean;
    doubled += Vector2(square(arm.x()) - square(arm.y()), 2 * arm.x() * arm.y());
  }
  const double along = std::atan2(doubled.y(), doubled.x()) / 2;
  const Vector2 normal(-std::sin(along), std::cos(along));
  return {mean, normal.dot(towards) < 0 ? Vector2(-normal) : normal};
}

std::vector<Line> local_lines(std::span<const SeenPoint> sightings) {
  std::vector<Line> lines;
  for (const SeenPoint& sighting : sightings) {
    Indices near;
    for (size_t i = 0; i < sightings.size(); ++i) {
      if ((sightings[i].point - sighting.point).squaredNorm() < square(kSurface.neighbourhood))
        near.push_back(i);
    }
    lines.push_back(fit_line(sightings, near, sighting.eyes[0] - sighting.point));
  }
  return lines;
}

}  // namespace

std::vector<SeenSurface> find_surfaces(std::span<const SeenPoint> sightings) {
  const std::vector<SeenPoint> points = thinned(sightings);
  const std::vector<Line> local = local_lines(points);
  std::vector<bool> taken(points.size());
  const auto members_of = [&](const Line& line) {
    Indices members;
    for (size_t i = 0; i < points.size(); ++i) {
      if (!taken[i] && std::abs(line.normal.dot(points[i].point - line.point)) < kSurface.band &&
          line.normal.dot(local[i].normal) > kSurface.least_cosine)
        members.push_back(i);
    }
    return members;
  };
  std::set<std::pair<size_t, size_t>, std::greater<>> seeds;  // The best supported first.
  for (size_t i = 0; i < points.size(); ++i) seeds.emplace(members_of(local[i]).size(), i);

  std::vector<SeenSurface> surfaces;
  for (const auto& [support, seed] : seeds) {
    if (taken[seed]) continue;
    Line line = local[seed];
    Indices members = members_of(line);
    for (int i = 0; i < kSurface.refits && members.size() >= kSurface.least_points; ++i) {
      line = fit_line(points, members, line.normal);
      members = members_of(line);
    }
    if (members.size() < kSurface.least_points) continue;
    for (const size_t i : members) taken[i] = true;
    SeenSurface surface{line.normal, kSurface.cell * members.size()};
    const size_t count = std::min(members.size(), kSurface.most_samples);
    for (size_t i = 0; i < count; ++i)
      surface.samples.push_back(points[members[(2 * i + 1) * members.size() / (2 * count)]]);
    const auto place =
        std::ranges::upper_bound(surfaces, surface.length, std::greater<>(), &SeenSurface::length);
    surfaces.insert(place, std::move(surface));
  }
  surfaces.resize(std::min(surfaces.size(), kSurface.most_surfaces));
  return surfaces;
}

}  // namespace plumbline
