#include "walls.hpp"

#include <utility>

#include <algorithm>

namespace plumbline {

Walls::Walls(const OccupancyGrid& map, double height)
    : height_(height),
      world_from_grid_(map.map_from_grid),
      grid_axes_(Eigen::Rotation2Dd(-map.map_from_grid.yaw).toRotationMatrix()),
      cells_(Grid<std::uint8_t>::like(map)),
      leaps_(cells_) {
  map.for_all_cells([&](CellIndex cell) {
    if (map[cell] >= OccupancyGrid::kOccupied) cells_[cell] = 1;
    for (int i = 0; i < 9 && map.is_open(cell); ++i) {
      const CellIndex neighbour{cell.column + i % 3 - 1, cell.row + i / 3 - 1};
      if (map.value_or(neighbour, OccupancyGrid::kFree) == OccupancyGrid::kUnknown) cells_[neighbour] = 1;
    }
  });
  const Grid<float> distance = distance_transform(cells_);
  for (size_t i = 0; i < distance.cells.size(); ++i)
    leaps_.cells[i] =
        static_cast<std::uint8_t>(std::clamp(distance.cells[i] / map.resolution - 1.5, 0.0, 255.0));
}

double Walls::cast(const Vector2& origin, const Vector2& direction, double farthest) const {
  const Vector2 start = grid_axes_ * (origin - world_from_grid_.position()) / cells_.resolution;
  const Vector2 heading = grid_axes_ * direction;
  const double per_column = 1 / heading.x();
  const double per_row = 1 / heading.y();
  for (double travelled = 0; travelled * cells_.resolution <= farthest;) {
    const double x = start.x() + travelled * heading.x();
    const double y = start.y() + travelled * heading.y();
    if (x < 0 || y < 0 || x >= cells_.columns || y >= cells_.rows) {
      // Outside the map there is nothing, but a ray may yet come in.
      if ((x < 0 && heading.x() <= 0) || (y < 0 && heading.y() <= 0) ||
          (x >= cells_.columns && heading.x() >= 0) || (y >= cells_.rows && heading.y() >= 0))
        break;
      travelled += std::max({-x, -y, x - cells_.columns, y - cells_.rows, 0.05});
      continue;
    }
    const CellIndex cell{static_cast<int>(x), static_cast<int>(y)};
    if (const int leap = leaps_[cell]; leap > 0) {
      travelled += leap;
    } else if (cells_[cell] != 0) {
      return travelled * cells_.resolution;
    } else {
      travelled += 1e-6 + std::fmin(std::abs((cell.column + (heading.x() >= 0 ? 1 : 0) - x) * per_column),
                                    std::abs((cell.row + (heading.y() >= 0 ? 1 : 0) - y) * per_row));
    }
  }
  return INFINITY;
}

bool Walls::touch(const Outline& outline, const PlanarPose& world_from_foot) const {
  const PlanarPose pose = world_from_grid_.inverse() * world_from_foot;
  if (leaps_.value_or(cells_.cell_at(pose.position()), 0) * cells_.resolution >
      outline.circumscribed_radius())
    return false;
  // Points over each wall cell, close enough together that no corner of the robot fits between them.
  const int steps = static_cast<int>(std::clamp(std::ceil(cells_.resolution / 0.0126), 1.0, 40.0));
  std::vector<Vector2> points;
  cells_.for_cells_near(pose.position(), outline.circumscribed_radius(), [&](CellIndex cell) {
    for (int i = 0; cells_[cell] != 0 && i < (steps + 1) * (steps + 1); ++i) {
      const auto [up, across] = std::div(i, steps + 1);
      points.emplace_back(cells_.resolution *
                          Vector2(cell.column + 1.0 * across / steps, cell.row + 1.0 * up / steps));
    }
  });
  return outline.clearance(pose, points) <= 0;
}

std::vector<Walls::Block> Walls::blocks(CellIndex first, CellIndex last) const {
  std::vector<Block> found;
  std::vector<size_t> growing;  // Those that reach the row below.
  const double size = cells_.resolution;
  for (int row = first.row; row < last.row; ++row) {
    const std::vector<size_t> below = std::exchange(growing, {});
    for (int column = first.column; column < last.column; ++column) {
      const int start = column;
      while (column < last.column && cells_.value_or({column, row}, 0) != 0) ++column;
      if (column == start) continue;
      const Block run{size * Vector2(start, row), size * Vector2(column, row + 1)};
      const auto same = std::ranges::find_if(below, [&](size_t i) {
        return found[i].low.x() == run.low.x() && found[i].high.x() == run.high.x();
      });
      growing.push_back(same == below.end() ? found.size() : *same);
      if (same == below.end())
        found.push_back(run);
      else
        found[*same].high = run.high;
    }
  }
  return found;
}

}  // namespace plumbline
