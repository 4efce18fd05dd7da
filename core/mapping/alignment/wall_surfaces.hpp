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
  /// To the nearest face, to about half a cell.
  [[nodiscard]] double rough_distance(const Vector2& point) const { return std::abs(signed_distance(point)); }
  /// Whether a wall stands between a point and an eye, or either is in one.
  [[nodiscard]] bool hide(const Vector2& point, const Vector2& eye) const;

 private:
  /// Negative in a wall, and large off the map. A search calls it millions of times.
  [[nodiscard]] double signed_distance(const Vector2& point) const {
    const double column = point.x() * cells_per_metre_;
    const double row = point.y() * cells_per_metre_;
    const bool inside = column >= 0 && row >= 0 && column < distance_.columns && row < distance_.rows;
    return inside ? distance_[{static_cast<int>(column), static_cast<int>(row)}] : 1e3;
  }

  struct Index;
  std::unique_ptr<Index> index_;
  double cells_per_metre_;
  Grid<float> distance_;
};

}  // namespace plumbline
