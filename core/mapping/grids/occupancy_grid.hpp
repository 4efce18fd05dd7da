#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "plumbline/pose.hpp"

namespace plumbline {

struct CellIndex {
  int column = 0;
  int row = 0;

  bool operator==(const CellIndex&) const = default;
};

/// Square cells, row by row from the lower left. Points are in the grid's own frame, whose origin is that
/// corner.
template <typename Value>
struct Grid {
  int columns = 0;
  int rows = 0;
  double resolution = 0.05;  ///< m
  std::vector<Value> cells;

  /// A grid of another's shape.
  template <typename Other>
  static Grid like(const Grid<Other>& other, Value fill = {}) {
    return {other.columns, other.rows, other.resolution, std::vector<Value>(other.cells.size(), fill)};
  }

  [[nodiscard]] bool contains(CellIndex cell) const {
    return cell.column >= 0 && cell.row >= 0 && cell.column < columns && cell.row < rows;
  }
  [[nodiscard]] size_t offset(CellIndex cell) const {
    return static_cast<size_t>(cell.row) * columns + cell.column;
  }
  Value& operator[](CellIndex cell) { return cells[offset(cell)]; }
  const Value& operator[](CellIndex cell) const { return cells[offset(cell)]; }
  [[nodiscard]] Value value_or(CellIndex cell, Value outside) const {
    return contains(cell) ? (*this)[cell] : outside;
  }

  [[nodiscard]] CellIndex cell_at(const Vector2& point) const {
    const auto index = [&](double position) {
      return static_cast<int>(std::fmin(std::fmax(std::floor(position / resolution), -1e8), 1e8));
    };
    return {index(point.x()), index(point.y())};
  }
  [[nodiscard]] Vector2 centre(CellIndex cell) const {
    return {(cell.column + 0.5) * resolution, (cell.row + 0.5) * resolution};
  }

  /// Calls `visit` for each cell of the grid in the square that reaches this far from a point.
  template <typename Visit>
  void for_cells_near(const Vector2& point, double reach, Visit visit) const {
    const CellIndex low = cell_at({point.x() - reach, point.y() - reach});
    const CellIndex high = cell_at({point.x() + reach, point.y() + reach});
    for (int row = std::max(low.row, 0); row <= std::min(high.row, rows - 1); ++row) {
      for (int column = std::max(low.column, 0); column <= std::min(high.column, columns - 1); ++column)
        visit(CellIndex{column, row});
    }
  }
  template <typename Visit>
  void for_all_cells(Visit visit) const {
    for_cells_near({0, 0}, 1e9, visit);
  }
};

/// A map as ROS has it: each cell is 0 (free) to 100 (occupied), or unknown.
struct OccupancyGrid : Grid<std::int8_t> {
  static constexpr std::int8_t kFree = 0;
  static constexpr std::int8_t kOccupied = 100;
  static constexpr std::int8_t kUnknown = -1;

  PlanarPose map_from_grid;

  /// Known, on the map, and not occupied.
  [[nodiscard]] bool is_open(CellIndex cell) const {
    const std::int8_t value = value_or(cell, kUnknown);
    return value != kUnknown && value < kOccupied;
  }
};

/// The distance in metres from each cell's centre to the nearest centre of a cell that is not 0.
Grid<float> distance_transform(const Grid<std::uint8_t>& marked);

}  // namespace plumbline
