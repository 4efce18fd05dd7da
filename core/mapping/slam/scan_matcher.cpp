#include "scan_matcher.hpp"

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

using Eigen::Vector2f;
using Eigen::Vector3f;

/// Gauss-Newton on a scan, in a wide stage and then a narrow one.
struct ScanMatchTuning {
  /// m. Far above the range noise, because neighbouring probes share the map's errors.
  double probe_sigma = 0.08;
  /// Of a probe with no normal, whose nearest hit may be another part of the object.
  float lone_weight = 0.25F;
  /// Cells around a probe in which its partner is sought, enough for the search's coarse lattice.
  int wide_reach = 2;
  /// The same, once the pose is close.
  int narrow_reach = 1;
  /// m of gap at which a probe's weight halves.
  float wide_width = 0.07F;
  /// The same, once the pose is close: near the range noise.
  float narrow_width = 0.035F;
  /// m per rad. A step's turn counts as it moves a probe this far away.
  double lever = 4;
  /// m. A smaller step, well within a cell, ends the wide stage.
  double close_step = 0.02;
  /// It ends then anyway, to leave the narrow stage some.
  int last_wide_iteration = 5;
  /// m. A smaller step, well below the noise, ends the match.
  double settled_step = 0.002;
  /// It bounds the time, which every particle pays.
  int most_iterations = 10;
};
constexpr ScanMatchTuning kMatch;

/// What a match must show before it counts as a measurement.
struct LocatingTuning {
  /// Probes. Fewer could fit by chance.
  double fewest_matched = 30.0;
  /// For each probe in mapped space. With less, the scan contradicts the map.
  double least_closeness = 0.65;
  /// Information that lets a match with an open direction be inverted.
  double damping = 1e-3;
  /// m. A wider match has left a direction open, as along a corridor.
  double most_position_sigma = 0.04;
};
constexpr LocatingTuning kLocating;

/// The lattice of the coarse search, and its score.
struct PoseSearchTuning {
  /// m. Fine enough for the match's wide stage to catch what is left.
  double cell = 0.1;
  /// rad. It moves a probe 7 m away by about one cell.
  double turn = 0.015;
  /// m. A farther probe would skip cells from one turn to the next.
  double farthest = 14;
  /// m. It bounds the time.
  double most_reach = 1.5;
  /// Cells around a reference point that score, so that no peak falls between two poses.
  double blur = 1.5;
  /// The log likelihood of a scan that lies wholly on the reference.
  double perfect_fit = 60.0;
  /// A scan with fewer earns only part of that.
  size_t fewest_probes = 30;
  /// The prior is (1 + squared sigmas / tail_width) to the minus this.
  double tail_power = 2;
  /// Squared sigmas. The tails are heavy, since wheels do slip.
  double tail_width = 4;
};
constexpr PoseSearchTuning kSearch;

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
      add({1, 0}, kMatch.lone_weight * closeness);
      add({0, 1}, kMatch.lone_weight * closeness);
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
  for (int iteration = 0; iteration < kMatch.most_iterations && !probes.empty(); ++iteration) {
    const Linearization sums =
        linearize(map, probes, match.belief.pose, wide ? kMatch.wide_reach : kMatch.narrow_reach,
                  wide ? kMatch.wide_width : kMatch.narrow_width);
    match.belief.information = sums.information.cast<double>() / square(kMatch.probe_sigma);
    match.score = sums.closeness / probes.size();
    match.matched = sums.matched;
    const Vector3 pull = sums.pull.cast<double>() / square(kMatch.probe_sigma) -
                         prior.information * difference(match.belief.pose, prior.pose);
    const Vector3 step = (match.belief.information + prior.information).inverse() * pull;
    match.belief.pose = shifted(match.belief.pose, step);
    const double size = step.head<2>().norm() + kMatch.lever * std::abs(step.z());
    if (!wide && size < kMatch.settled_step) break;
    wide = wide && size > kMatch.close_step && iteration < kMatch.last_wide_iteration;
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
  if (match.matched < std::max(least_share * probes.size(), kLocating.fewest_matched) ||
      match.score * probes.size() < kLocating.least_closeness * in_view)
    return std::nullopt;
  const Matrix3 spread = (match.belief.information + kLocating.damping * Matrix3::Identity()).inverse();
  if (spread.topLeftCorner<2, 2>().trace() > square(kLocating.most_position_sigma)) return std::nullopt;
  return PoseEstimate{match.belief.pose, spread};
}

PlanarPose search_pose(std::span<const Vector2> reference, std::span<const ScanPoints::Probe> probes,
                       const PoseBelief& prior, const Vector3& reach) {
  const int cells = static_cast<int>(std::min(reach.head<2>().maxCoeff(), kSearch.most_reach) / kSearch.cell);
  const int side = static_cast<int>(2 * kSearch.farthest / kSearch.cell) + 2 * cells + 4;
  const Vector2 corner = prior.pose.position() - Vector2::Constant(side * kSearch.cell / 2);
  Grid<std::uint8_t> closeness{side, side, kSearch.cell,
                               std::vector<std::uint8_t>(static_cast<size_t>(side) * side + kLanes)};
  for (const Vector2& point : reference) {
    closeness.for_cells_near(point - corner, kSearch.blur * kSearch.cell, [&](CellIndex cell) {
      closeness[cell] = std::max(
          closeness[cell],
          static_cast<std::uint8_t>(
              255 / (1 + (closeness.centre(cell) + corner - point).squaredNorm() / square(kSearch.cell))));
    });
  }
  const int span = 2 * cells + 1;
  std::vector<size_t> windows;  // For each probe, the first cell of the window that the shifts move it over.
  PlanarPose best = prior.pose;
  double best_score = -INFINITY;
  const auto consider = [&](const Vector3& step, std::uint32_t sum) {
    const double fit =
        kSearch.perfect_fit * sum / (255 * std::max<size_t>(probes.size(), kSearch.fewest_probes));
    if (fit <= best_score) return;
    const double score =
        fit - kSearch.tail_power * std::log1p(step.dot(prior.information * step) / kSearch.tail_width);
    if (score <= best_score) return;
    best_score = score;
    best = shifted(prior.pose, step);
  };
  const int turns = static_cast<int>(std::min(reach.z(), kPi) / kSearch.turn);
  for (int turn = -turns; turn <= turns; ++turn) {
    const Eigen::Matrix2d rotation =
        Eigen::Rotation2Dd(prior.pose.yaw + turn * kSearch.turn).toRotationMatrix();
    windows.clear();
    for (const ScanPoints::Probe& probe : probes) {
      if (probe.point.norm() > kSearch.farthest) continue;
      const CellIndex cell =
          closeness.cell_at(prior.pose.position() - corner + rotation * probe.point.cast<double>());
      windows.push_back(closeness.offset({cell.column - cells, cell.row - cells}));
    }
    for (int row = 0; row < span; ++row) {
      for (int first = 0; first < span; first += kLanes) {
        const auto sums = sum_lanes(&closeness[{first, row}], windows);
        for (int column = first; column < std::min(span, first + kLanes); ++column)
          consider({(column - cells) * kSearch.cell, (row - cells) * kSearch.cell, turn * kSearch.turn},
                   sums[column - first]);
      }
    }
  }
  return best;
}

}  // namespace plumbline
