#pragma once

#include <memory>
#include <optional>

#include "mapping/grids/occupancy_grid.hpp"

namespace plumbline {

/// The faces of a floor plan's walls, in its grid's frame: wherever an open cell meets one that is not.
class WallSurfaces {
 public:
  explicit WallSurfaces(const OccupancyGrid& plan);
  ~WallSurfaces();

  struct Face {
    Vector2 point;
    Vector2 normal;  ///< Into the open, smoothed over the staircase of the cells.
  };

  /// The nearest face that can be seen from `viewpoint`, which keeps a point from settling on the far side of
  /// a thin wall.
  [[nodiscard]] const Face* nearest_facing(const Vector2& point, const Vector2& viewpoint) const;
  /// To the nearest face, to about a cell.
  [[nodiscard]] double rough_distance(const Vector2& point) const {
    return distance_.value_or(distance_.cell_at(point), 1e3F);
  }

 private:
  struct Index;
  std::unique_ptr<Index> index_;
  Grid<float> distance_;
};

}  // namespace plumbline
