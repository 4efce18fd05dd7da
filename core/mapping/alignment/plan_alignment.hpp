#pragma once

#include <span>

#include "plan_search.hpp"

namespace plumbline {

/// Turns a small motion about one point into the same motion about a point at `arm` from it.
Matrix3 lever(const Vector2& arm);

/// What some points say about the motion that would lay them on the plan.
struct Alignment {
  Vector3 motion = Vector3::Zero();       ///< About the prior's pivot.
  Matrix3 information = Matrix3::Zero();  ///< Zero along a bare corridor.
  size_t on_walls = 0;                    ///< The points that then lie on a wall.
  double probability = 0;                 ///< That the truth is this motion, and no rival of the search.
};

/// Whether a fit uses every wall, or leaves the place along the main ones open.
enum class Directions { kAll, kAcrossOnly };

/// Refines a search's best motion. The sightings and the foot are in the plan's grid frame, by the prior.
Alignment align_to_plan(const WallSurfaces& walls, std::span<const SeenPoint> sightings, const Vector2& foot,
                        const PosePrior& prior, const PlanSearch& search, Directions directions);

/// Seen from above: the mean of the points in each 5 cm cell.
std::vector<Vector2> render_from_above(std::span<const Vector2> points);

}  // namespace plumbline
