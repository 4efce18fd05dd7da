#include "scan_matcher.hpp"

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

using Eigen::Vector2f;
using Eigen::Vector3f;

/// Far above the range noise, because neighbouring probes share the map's errors.
constexpr double kProbeSigma = 0.08;

struct Linearization {
  Eigen::Matrix3f information = Eigen::Matrix3f::Zero();
  Vector3f pull = Vector3f::Zero();
  float closeness = 0;
  int matched = 0;
};

Linearization linearize(const TiledMap& map, std::span<const ScanPoints::Probe> probes,
                        const PlanarPose& pose, int reach, float width) {
  const Eigen::Matrix2f turn = Eigen::Rotation2Df(static_cast<float>(pose.yaw)).toRotationMatrix();
  const Vector2f origin = pose.position().cast<float>();
  Linearization sums;
  for (const auto& [point, normal] : probes) {
    const Vector2f arm = turn * point;
    Vector2f hit;
    if (!map.nearest_hit(origin + arm, reach, hit)) continue;
    const Vector2f gap = origin + arm - hit;
    const auto add = [&](const Vector2f& direction, float weight) {
      const Vector3f slope(direction.x(), direction.y(), arm.x() * direction.y() - arm.y() * direction.x());
      sums.information.noalias() += weight * slope * slope.transpose();
      sums.pull -= weight * direction.dot(gap) * slope;
    };
    const bool on_surface = normal.x() != 0 || normal.y() != 0;
    const Vector2f facing = turn * normal;
    const float squared = on_surface ? facing.dot(gap) * facing.dot(gap) : gap.squaredNorm();
    const float closeness = 1 / (1 + squared / (width * width));
    if (on_surface) {
      add(facing, closeness);
    } else {
      add({1, 0}, 0.25F * closeness);
      add({0, 1}, 0.25F * closeness);
    }
    sums.closeness += closeness;
    ++sums.matched;
  }
  return sums;
}

/// Shifts of the search that are scored at once. A fixed number lets the sums stay in vector registers.
constexpr int kLanes = 16;

/// Lane `i` sums the bytes that lie `i` after each of the `offsets`.
std::array<std::uint32_t, kLanes> sum_lanes(const std::uint8_t* bytes, std::span<const size_t> offsets) {
  constexpr size_t kBatch = 256;  // So many bytes cannot overflow 16 bits.
  std::array<std::uint32_t, kLanes> sums{};
  for (size_t first = 0; first < offsets.size(); first += kBatch) {
    std::array<std::uint16_t, kLanes> batch{};
    for (const size_t offset : offsets.subspan(first, std::min(kBatch, offsets.size() - first))) {
      // Unrolled first, the loop would stay scalar.
#pragma GCC unroll 1
      for (int lane = 0; lane < kLanes; ++lane) batch[lane] += bytes[offset + lane];
    }
    for (int lane = 0; lane < kLanes; ++lane) sums[lane] += batch[lane];
  }
  return sums;
}

}  // namespace

Vector3 difference(const PlanarPose& first, const PlanarPose& second) {
  return {first.x - second.x, first.y - second.y, wrap_angle(first.yaw - second.yaw)};
}

ScanMatch match_scan(const TiledMap& map, std::span<const ScanPoints::Probe> probes, const PlanarPose& start,
                     const PoseBelief& prior) {
  ScanMatch match{{start}};
  // A wide reach first, until the steps are small; then a narrow one, which is cheaper and has fewer false
  // partners.
  bool wide = true;
  for (int iteration = 0; iteration < 10 && !probes.empty(); ++iteration) {
    const Linearization sums = linearize(map, probes, match.belief.pose, wide ? 2 : 1, wide ? 0.07F : 0.035F);
    match.belief.information = sums.information.cast<double>() / square(kProbeSigma);
    match.score = sums.closeness / probes.size();
    match.matched = sums.matched;
    const Vector3 pull = sums.pull.cast<double>() / square(kProbeSigma) -
                         prior.information * difference(match.belief.pose, prior.pose);
    const Vector3 step = (match.belief.information + prior.information).inverse() * pull;
    match.belief.pose = shifted(match.belief.pose, step);
    const double size = step.head<2>().norm() + 4 * std::abs(step.z());
    if (!wide && size < 0.002) break;
    wide = wide && size > 0.02 && iteration < 5;
  }
  return match;
}

std::optional<PoseEstimate> locate_in(const TiledMap& map, std::span<const ScanPoints::Probe> probes,
                                      const PoseBelief& prior, const Vector3& reach, double least_share) {
  std::vector<Vector2> reference;
  for (const TiledMap::Hit& hit : map.hits()) reference.push_back(hit.point);
  const ScanMatch match = match_scan(map, probes, search_pose(reference, probes, prior, reach), prior);
  const auto in_view = std::ranges::count_if(probes, [&](const ScanPoints::Probe& probe) {
    return map.is_known((match.belief.pose * Vector2(probe.point.cast<double>())).cast<float>());
  });
  if (match.matched < std::max(least_share * probes.size(), 30.0) ||
      match.score * probes.size() < 0.65 * in_view)
    return std::nullopt;
  const Matrix3 spread = (match.belief.information + 1e-3 * Matrix3::Identity()).inverse();
  if (spread.topLeftCorner<2, 2>().trace() > square(0.04)) return std::nullopt;
  return PoseEstimate{match.belief.pose, spread};
}

PlanarPose search_pose(std::span<const Vector2> reference, std::span<const ScanPoints::Probe> probes,
                       const PoseBelief& prior, const Vector3& reach) {
  constexpr double kCell = 0.1;
  constexpr double kTurn = 0.015;
  constexpr double kFarthest = 14;
  const int cells = static_cast<int>(std::min(reach.head<2>().maxCoeff(), 1.5) / kCell);
  const int side = static_cast<int>(2 * kFarthest / kCell) + 2 * cells + 4;
  const Vector2 corner = prior.pose.position() - Vector2::Constant(side * kCell / 2);
  Grid<std::uint8_t> closeness{side, side, kCell,
                               std::vector<std::uint8_t>(static_cast<size_t>(side) * side + kLanes)};
  for (const Vector2& point : reference) {
    closeness.for_cells_near(point - corner, 1.5 * kCell, [&](CellIndex cell) {
      closeness[cell] =
          std::max(closeness[cell],
                   static_cast<std::uint8_t>(
                       255 / (1 + (closeness.centre(cell) + corner - point).squaredNorm() / square(kCell))));
    });
  }
  const int span = 2 * cells + 1;
  std::vector<size_t> windows;  // For each probe, the first cell of the window that the shifts move it over.
  PlanarPose best = prior.pose;
  double best_score = -INFINITY;
  const auto consider = [&](const Vector3& step, std::uint32_t sum) {
    const double fit = 60.0 * sum / (255 * std::max<size_t>(probes.size(), 30));
    if (fit <= best_score) return;
    // The prior has heavy tails, since wheels do slip.
    const double score = fit - 2 * std::log1p(step.dot(prior.information * step) / 4);
    if (score <= best_score) return;
    best_score = score;
    best = shifted(prior.pose, step);
  };
  const int turns = static_cast<int>(std::min(reach.z(), kPi) / kTurn);
  for (int turn = -turns; turn <= turns; ++turn) {
    const Eigen::Matrix2d rotation = Eigen::Rotation2Dd(prior.pose.yaw + turn * kTurn).toRotationMatrix();
    windows.clear();
    for (const ScanPoints::Probe& probe : probes) {
      if (probe.point.norm() > kFarthest) continue;
      const CellIndex cell =
          closeness.cell_at(prior.pose.position() - corner + rotation * probe.point.cast<double>());
      windows.push_back(closeness.offset({cell.column - cells, cell.row - cells}));
    }
    for (int row = 0; row < span; ++row) {
      for (int first = 0; first < span; first += kLanes) {
        const auto sums = sum_lanes(&closeness[{first, row}], windows);
        for (int column = first; column < std::min(span, first + kLanes); ++column)
          consider({(column - cells) * kCell, (row - cells) * kCell, turn * kTurn}, sums[column - first]);
      }
    }
  }
  return best;
}

}  // namespace plumbline
