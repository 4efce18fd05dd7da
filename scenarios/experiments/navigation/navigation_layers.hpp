#pragma once

#include "engine/scene.hpp"
#include "navigation/navigator.hpp"

// What a navigator knows, as layers in the plan's frame.

namespace plumbline {

/// The part around the robot.
SharedLayer costmap_layer(const Navigator& navigator, const PlanarPose& plan_from_grid);
/// The walls in the device's map, where the present anchor puts them.
SharedLayer device_map_layer(const Navigator& navigator, const PlanarPose& plan_from_grid,
                             std::span<const Vector3> points_in_map);
SharedLayer planned_path_layer(const Navigator& navigator, const PlanarPose& plan_from_grid);
/// The dynamic window's admissible arcs, or the others.
SharedLayer arcs_layer(const Navigator& navigator, bool admissible);

}  // namespace plumbline
