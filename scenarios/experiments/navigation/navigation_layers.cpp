#include "navigation_layers.hpp"

#include "geometry/rotation.hpp"

namespace plumbline {

SharedLayer costmap_layer(const Navigator& navigator, const PlanarPose& plan_from_grid) {
  constexpr double kReach = 5;
  const Costs& costs = navigator.pilot().route().costs();
  const int side = static_cast<int>(std::min(2 * kReach / costs.resolution, 400.0));
  const CellIndex middle = costs.cell_at(plan_from_grid.inverse() * navigator.plan_from_foot().position());
  const CellIndex first{middle.column - side / 2, middle.row - side / 2};
  Layer layer{.name = "costmap",
              .kind = Layer::Kind::kImage,
              .color = Color::kPurple,
              .world_from_layer = plan_from_grid * PlanarPose{first.column * costs.resolution,
                                                              first.row * costs.resolution, 0},
              .columns = side,
              .cell_size = costs.resolution,
              .window_only = true};
  for (int i = 0; i < side * side; ++i) {
    const int cost = costs.value_or({first.column + i % side, first.row + i / side}, kNoInformation);
    layer.opacity.push_back(cost >= kLethal ? 0 : cost * 3 / 5);
  }
  return std::make_shared<Layer>(std::move(layer));
}

SharedLayer device_map_layer(const Navigator& navigator, const PlanarPose& plan_from_grid,
                             std::span<const Vector3> points_in_map) {
  const Pose grid_from_map = navigator.grid_from_map();
  std::vector<Vector2> walls;
  for (const Vector3& point_in_map : points_in_map) {
    if (const Vector3 point = grid_from_map * point_in_map; point.z() > 0.25)
      walls.emplace_back(point.head<2>());
  }
  Layer layer{"device map", Layer::Kind::kDots, Color::kOrange, plan_from_grid};
  for (const Vector2& point : render_from_above(walls)) layer.add(point);
  return std::make_shared<Layer>(std::move(layer));
}

SharedLayer planned_path_layer(const Navigator& navigator, const PlanarPose& plan_from_grid) {
  Layer layer{"planned path", Layer::Kind::kPath, Color::kGreen, plan_from_grid};
  const std::span<const Vector2> path = navigator.pilot().route().path();
  for (size_t i = 0; i < path.size(); ++i) {
    if (i % 4 == 0 || i + 1 == path.size()) layer.add(path[i]);
  }
  return std::make_shared<Layer>(std::move(layer));
}

SharedLayer arcs_layer(const Navigator& navigator, bool admissible) {
  constexpr double kStep = 0.6;  // s
  Layer layer{admissible ? "arcs" : "unsafe arcs", Layer::Kind::kSegments,
              admissible ? Color::kSky : Color::kVermilion, navigator.plan_from_foot()};
  for (const DynamicWindow::Arc& arc : navigator.pilot().window().arcs()) {
    for (const int step : {0, 1, 1, 2, 2, 3, 3, 4}) {
      if (arc.admissible == admissible)
        layer.add(
            advance({}, arc.velocity.forward * step * kStep, arc.velocity.turn * step * kStep).position());
    }
  }
  return std::make_shared<Layer>(std::move(layer));
}

}  // namespace plumbline
