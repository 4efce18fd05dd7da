#include "plan_search.hpp"

#include <algorithm>
#include <numbers>

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

/// What a surface says about a pose.
struct EvidenceTuning {
  /// The log of the odds from a long surface. A cupboard can pass for a wall, and a wall may have gone, so
  /// one surface alone makes a rough start probable, but not sure.
  double most = 7;
  /// m. A surface of this length gives 63 % of that: short ones fit by chance more often.
  double telling_length = 0.8;
  /// m from a wall at which a point is half on it. Wider than a step, so that no peak is missed.
  double width = 0.1;
  /// m in front of a point at which its line of sight ends, so that it does not graze the point's own wall.
  double stand_off = 0.12;
};
constexpr EvidenceTuning kEvidence;

/// Which motions are tried.
struct PlanSearchTuning {
  /// m. Fine enough for the fit to catch what is left.
  double step = 0.07;
  /// rad. It moves a wall 5 m away by about one step.
  double turn_step = 0.015;
  /// How much of the prior is searched: all but 0.7 %.
  double sigmas = 3.5;
  /// In the box around the prior. Beyond it the steps grow, which bounds the time.
  double most_motions = 1e6;
  /// Lines of sight are dear, so improbable motions are pooled until they hold this share of the rest.
  double pool_share = 0.005;
  /// After so many pools each holds at least two motions, and ever more, which bounds the time too.
  double single_pools = 300;
};
constexpr PlanSearchTuning kSearch;

double weight_of(const SeenSurface& surface) {
  return -kEvidence.most * std::expm1(-surface.length / kEvidence.telling_length);
}

double on_wall(const WallSurfaces& walls, const Vector2& point, double width) {
  return 1 / (1 + square(square(walls.rough_distance(point) / width)));
}

struct Trial {
  Vector3 motion;
  double log_prior = 0;
  double bound = 0;  ///< On the log of the posterior: lines of sight can only lower it.
};

struct Lattice {
  Matrix3 axes;  ///< The prior's own.
  Vector3 sigmas;
  Vector3 step;
  Eigen::Vector3i reach;
  double coarseness = 1;
};

Lattice lattice_over(const Matrix3& covariance) {
  Lattice lattice{Matrix3::Identity()};
  const double angle = std::atan2(2 * covariance(0, 1), covariance(0, 0) - covariance(1, 1)) / 2;
  lattice.axes.topLeftCorner<2, 2>() = Eigen::Rotation2Dd(angle).toRotationMatrix();
  lattice.sigmas = (lattice.axes.transpose() * covariance * lattice.axes).diagonal().cwiseSqrt();
  Vector3 extent = kSearch.sigmas * lattice.sigmas;
  extent.z() = std::min(extent.z(), std::numbers::pi);
  const Vector3 step(kSearch.step, kSearch.step, kSearch.turn_step);
  const double motions = (2 * extent.cwiseQuotient(step) + Vector3::Ones()).prod();
  lattice.coarseness = std::max(1.0, std::cbrt(motions / kSearch.most_motions));
  lattice.step = lattice.coarseness * step;
  lattice.reach = extent.cwiseQuotient(lattice.step).cast<int>();
  return lattice;
}

/// Every motion of the lattice, scored without lines of sight, the best first.
std::vector<Trial> try_all(const WallSurfaces& walls, std::span<const SeenSurface> surfaces,
                           const Vector2& pivot, const Lattice& lattice) {
  const double width = kEvidence.width * lattice.coarseness;
  std::vector<Trial> trials;
  for (int yaw = -lattice.reach.z(); yaw <= lattice.reach.z(); ++yaw) {
    const size_t first = trials.size();
    for (int x = -lattice.reach.x(); x <= lattice.reach.x(); ++x) {
      for (int y = -lattice.reach.y(); y <= lattice.reach.y(); ++y) {
        const Vector3 along_axes = lattice.step.cwiseProduct(Vector3(x, y, yaw));
        const double surprise = along_axes.cwiseQuotient(lattice.sigmas).squaredNorm();
        if (surprise <= square(kSearch.sigmas))
          trials.push_back({lattice.axes * along_axes, -surprise / 2, -surprise / 2});
      }
    }
    const PlanarPose turn = motion_about(pivot, {0, 0, yaw * lattice.step.z()});
    for (const SeenSurface& surface : surfaces) {
      std::vector<Vector2> turned;
      for (const SeenPoint& sample : surface.samples) turned.push_back(turn * sample.point);
      const double weight = weight_of(surface);
      for (Trial& trial : std::span(trials).subspan(first)) {
        double on = 0;
        for (const Vector2& point : turned) on += on_wall(walls, point + trial.motion.head<2>(), width);
        trial.bound += weight * square(on / turned.size());
      }
    }
  }
  std::ranges::sort(trials, std::greater<>(), &Trial::bound);
  return trials;
}

struct Verdict {
  double evidence = 0;
  double seen_through = 0;
};

/// Shares count squared, so that a surface which only crosses a wall, or a few grazing rays, say little.
Verdict judge(const WallSurfaces& walls, std::span<const SeenSurface> surfaces, const PlanarPose& motion,
              double coarseness) {
  const Eigen::Matrix2d turn = Eigen::Rotation2Dd(motion.yaw).toRotationMatrix();
  const auto moved = [&](const Vector2& point) -> Vector2 { return turn * point + motion.position(); };
  Verdict verdict;
  double length = 0;
  for (const SeenSurface& surface : surfaces) {
    double on = 0;
    double behind = 0;
    for (const SeenPoint& sample : surface.samples) {
      const Vector2 front = moved(sample.point + kEvidence.stand_off * coarseness * surface.normal);
      if (walls.hide(front, moved(sample.eyes[0])) && walls.hide(front, moved(sample.eyes[1])))
        behind += 1.0 / surface.samples.size();
      else
        on += on_wall(walls, moved(sample.point), kEvidence.width * coarseness) / surface.samples.size();
    }
    verdict.evidence += weight_of(surface) * (square(on) - square(behind));
    verdict.seen_through += surface.length * behind;
    length += surface.length;
  }
  if (length > 0) verdict.seen_through /= length;
  return verdict;
}

}  // namespace

PlanarPose motion_about(const Vector2& pivot, const Vector3& motion) {
  return PlanarPose{pivot.x() + motion.x(), pivot.y() + motion.y(), motion.z()} *
         PlanarPose{-pivot.x(), -pivot.y(), 0};
}

PlanSearch search_plan(const WallSurfaces& walls, std::span<const SeenSurface> surfaces,
                       const PosePrior& prior) {
  const Lattice lattice = lattice_over(prior.covariance);
  const std::vector<Trial> trials = try_all(walls, surfaces, prior.pivot, lattice);
  PlanSearch search{.coarseness = lattice.coarseness};
  double best = -INFINITY;
  double total = 0;
  double pool = 0;
  double pooled = 0;
  for (const Trial& trial : trials) {
    pool += std::exp(trial.bound - trials.front().bound);
    ++pooled;
    if (pool < kSearch.pool_share * total || pooled < square(search.candidates.size() / kSearch.single_pools))
      continue;
    // The last motion of a pool stands for all of it.
    const Verdict verdict =
        judge(walls, surfaces, motion_about(prior.pivot, trial.motion), lattice.coarseness);
    const double score = trial.log_prior + verdict.evidence;
    search.candidates.push_back({trial.motion, pool * std::exp(score - trial.bound)});
    total += search.candidates.back().probability;
    pool = pooled = 0;
    if (score <= best) continue;
    best = score;
    search.best = trial.motion;
    search.evidence = verdict.evidence;
    search.seen_through = verdict.seen_through;
  }
  for (PlanSearch::Candidate& candidate : search.candidates) candidate.probability /= total;
  return search;
}

}  // namespace plumbline
