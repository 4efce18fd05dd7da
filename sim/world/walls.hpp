#pragma once

#include <vector>

#include "geometry/outline.hpp"
#include "mapping/grids/occupancy_grid.hpp"

namespace plumbline {

/// The walls of a simulated building: a map's occupied cells, and its unknown cells that touch a free one.
class Walls {
 public:
  Walls(const OccupancyGrid& map, double height);

  [[nodiscard]] double height() const { return height_; }
  [[nodiscard]] const PlanarPose& world_from_grid() const { return world_from_grid_; }
  [[nodiscard]] const Grid<std::uint8_t>& cells() const { return cells_; }

  /// The distance to the first wall along a level ray with a unit direction; infinite if it is past
  /// `farthest`.
  [[nodiscard]] double cast(const Vector2& origin, const Vector2& direction, double farthest) const;
  [[nodiscard]] bool touch(const Outline& outline, const PlanarPose& world_from_foot) const;

  struct Block {
    Vector2 low;  ///< Corners in the grid's frame.
    Vector2 high;
  };
  /// Rectangles that cover the wall cells from `first` up to, but not including, `last`.
  [[nodiscard]] std::vector<Block> blocks(CellIndex first, CellIndex last) const;

 private:
  double height_;
  PlanarPose world_from_grid_;
  Eigen::Matrix2d grid_axes_;  ///< Turns a direction into the grid's frame.
  Grid<std::uint8_t> cells_;
  Grid<std::uint8_t> leaps_;  ///< Cells that a ray can safely skip from anywhere in each.
};

}  // namespace plumbline
