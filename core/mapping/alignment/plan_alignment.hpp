#pragma once

#include <span>

#include "wall_surfaces.hpp"

namespace plumbline {

/// A small motion about a pivot, as x, y and yaw.
PlanarPose motion_about(const Vector2& pivot, const Vector3& motion);

/// What some wall points say about the motion that would lay them on the plan.
struct Alignment {
  Vector3 motion = Vector3::Zero();       ///< About the viewpoint.
  Matrix3 information = Matrix3::Zero();  ///< Zero along a bare corridor.
  double agreement = 0;                   ///< The share of the points that then lie on a wall.
};

/// Aligns points, placed in the plan's grid frame by a guess with this covariance, to the walls.
Alignment align_to_plan(const WallSurfaces& walls, std::span<const Vector2> points, const Vector2& viewpoint,
                        const Matrix3& covariance);

/// Seen from above: the mean of the points in each 5 cm cell.
std::vector<Vector2> render_from_above(std::span<const Vector2> points);

}  // namespace plumbline
