#pragma once

#include <optional>

#include "costmap.hpp"

namespace plumbline {

using Path = std::vector<Vector2>;

/// Dijkstra's search for a navigation function, with the Eikonal update that frees paths from the grid's
/// directions, and a smooth path down its slope.
class PathPlanner {
 public:
  /// Cells dearer than `tight_cost` are those where the robot cannot turn round, and count several times
  /// over.
  explicit PathPlanner(std::uint8_t tight_cost);

  /// Points about a cell apart from `start` to `goal`; nothing if there is no way. A start that is too near
  /// an obstacle may leave through the inscribed zone.
  std::optional<Path> plan(const Costs& costs, const Vector2& start, const Vector2& goal);

 private:
  bool spread(const Costs& costs, CellIndex start, CellIndex goal);
  [[nodiscard]] Path descend(const Vector2& start, const Vector2& goal) const;
  [[nodiscard]] Vector2 slope_at(const Vector2& point) const;

  std::array<float, 256> step_costs_{};
  Grid<float> potential_;
  std::vector<std::uint8_t> settled_;
  std::vector<std::vector<std::uint32_t>> buckets_;
};

}  // namespace plumbline
