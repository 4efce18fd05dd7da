#pragma once

#include <array>
#include <span>
#include <vector>

#include "plumbline/pose.hpp"

namespace plumbline {

/// A point on something upright, from above.
struct SeenPoint {
  Vector2 point;
  std::array<Vector2, 2> eyes;  ///< The last and the first place of the stretch from which it was seen.
};

/// Points on one straight line that face the same way. They are a wall of the plan, or furniture, as a whole.
struct SeenSurface {
  Vector2 normal;                  ///< Towards the robot.
  double length = 0;               ///< m that were seen, without the gaps.
  std::vector<SeenPoint> samples;  ///< A few of its points.
};

/// The longest surfaces, longest first.
std::vector<SeenSurface> find_surfaces(std::span<const SeenPoint> sightings);

}  // namespace plumbline
