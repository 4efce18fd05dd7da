#pragma once

#include "seen_surfaces.hpp"
#include "wall_surfaces.hpp"

namespace plumbline {

/// A motion about a pivot, as x, y and yaw.
PlanarPose motion_about(const Vector2& pivot, const Vector3& motion);

/// How far off a pose may be: a motion about a pivot, whose turn is independent of its shift.
struct PosePrior {
  Vector2 pivot;
  Matrix3 covariance;
};

/// The motions that could lay what was seen on the plan, and how probable each is.
struct PlanSearch {
  struct Candidate {
    Vector3 motion;
    double probability = 0;
  };
  std::vector<Candidate> candidates;  ///< Their probabilities sum to 1.
  Vector3 best = Vector3::Zero();
  double evidence = 0;      ///< The log of the best one's likelihood, over that of seeing only furniture.
  double seen_through = 0;  ///< The share of the surfaces' length that it puts behind the plan's walls.
  double coarseness = 1;    ///< Above 1 if the prior was too wide for the usual steps.
};

/// Searches the whole prior. Each straight surface is one piece of evidence, however many points it has: for
/// a motion that lays it on a wall, and against one that puts it behind a wall. In the plan's free space it
/// is furniture, and says nothing.
PlanSearch search_plan(const WallSurfaces& walls, std::span<const SeenSurface> surfaces,
                       const PosePrior& prior);

}  // namespace plumbline
