#include "building.hpp"

namespace plumbline {

SharedLayer map_layer(std::string name, const OccupancyGrid& map, Color color) {
  Layer layer{.name = std::move(name),
              .kind = Layer::Kind::kImage,
              .color = color,
              .world_from_layer = map.map_from_grid,
              .columns = map.columns,
              .cell_size = map.resolution};
  layer.opacity.reserve(map.cells.size());
  for (const std::int8_t value : map.cells) {
    const bool faint = value == OccupancyGrid::kUnknown;
    layer.opacity.push_back(faint ? 36 : std::max<int>(value, 0) * 255 / 100);
  }
  return std::make_shared<Layer>(std::move(layer));
}

SharedLayer walls_layer(const Walls& walls) {
  Layer layer{"walls", Layer::Kind::kBlocks, Color::kGrey, walls.world_from_grid()};
  for (const auto& [low, high] : walls.blocks({0, 0}, {walls.cells().columns, walls.cells().rows})) {
    layer.add(low);
    layer.add(high, std::min(walls.height(), 0.4));
  }
  return std::make_shared<Layer>(std::move(layer));
}

Stage stage_over(const OccupancyGrid& map) {
  const Vector2 half = map.resolution * Vector2(map.columns, map.rows) / 2;
  return {map.map_from_grid * half, half.maxCoeff()};
}

void GrowingPath::add(const Vector2& point) {
  if (!layer_.points.empty() &&
      std::hypot(layer_.points.back()[0] - point.x(), layer_.points.back()[1] - point.y()) < 0.1)
    return;
  layer_.add(point);
  shared_.reset();
}

SharedLayer GrowingPath::layer() const {
  if (!shared_) shared_ = std::make_shared<Layer>(layer_);
  return shared_;
}

}  // namespace plumbline
