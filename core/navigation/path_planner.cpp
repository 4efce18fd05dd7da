#include "path_planner.hpp"

#include <utility>

#include <algorithm>

namespace plumbline {
namespace {

/// What a step costs, against 1 in the open, and how the path is drawn from the potential.
struct PlannerTuning {
  /// A cell's cost that is worth one more step, which keeps the path off the walls.
  float cost_per_step = 40.0F;
  /// Added where the robot cannot turn round, so that it goes there only if it must.
  float tight_step = 10;
  /// The steeper rate there, which centres the path in a gap.
  float tight_cost_per_step = 8.0F;
  /// Through inscribed cells, for a robot that starts in one. Dearer than any other step.
  float escape_step = 60;
  /// m from the start. Farther, it could squeeze through a gap that is too narrow.
  double escape_reach = 0.45;
  /// The dearest steps that the spread goes on for, so that the slope around the start is complete.
  float steps_past_start = 3;
  /// Cells. Below one, so that none is skipped.
  double descent_step = 0.7;
  /// More cannot be going straight through it.
  int most_steps_in_cell = 2;
  /// Enough to take out the cells' steps, and too few to cut a corner.
  int smoothing_passes = 8;
  /// The cost that a point may gain in one pass,
  int smoothing_rise = 15;
  /// and the cost up to which it may, well short of the inscribed one.
  int smoothing_ceiling = 150;
};
constexpr PlannerTuning kPlanner;

constexpr float kUnreached = 1e30F;
/// No step costs less than 1 / sqrt(2), so the cells in a bucket this wide cannot depend on each other.
constexpr float kBucketsPerCost = 1.5;
constexpr size_t kBuckets = 128;

/// Averages each point with its neighbours, unless that would move it into a much dearer cell.
void smooth(const Costs& costs, Path& path) {
  for (int pass = 0; pass < kPlanner.smoothing_passes; ++pass) {
    for (size_t i = 1; i + 1 < path.size(); ++i) {
      const Vector2 mean = (path[i - 1] + path[i] + path[i + 1]) / 3;
      const int before = costs.value_or(costs.cell_at(path[i]), kLethal);
      if (costs.value_or(costs.cell_at(mean), kLethal) <=
          std::max(before, std::min(before + kPlanner.smoothing_rise, kPlanner.smoothing_ceiling)))
        path[i] = mean;
    }
  }
}

}  // namespace

PathPlanner::PathPlanner(std::uint8_t tight_cost) : buckets_(kBuckets) {
  for (int cost = 0; cost < 256; ++cost) {
    step_costs_[cost] = cost >= kInscribed
                            ? kUnreached
                            : 1 + cost / kPlanner.cost_per_step +
                                  (cost > tight_cost ? kPlanner.tight_step +
                                                           (cost - tight_cost) / kPlanner.tight_cost_per_step
                                                     : 0);
  }
}

bool PathPlanner::spread(const Costs& costs, CellIndex start, CellIndex goal) {
  potential_.columns = costs.columns;
  potential_.rows = costs.rows;
  potential_.resolution = costs.resolution;
  potential_.cells.assign(costs.cells.size(), kUnreached);
  // The map's rim is never entered, which spares the inner loop its bounds checks.
  settled_.assign(costs.cells.size(), 0);
  for (int column = 0; column < costs.columns; ++column)
    settled_[costs.offset({column, 0})] = settled_[costs.offset({column, costs.rows - 1})] = 1;
  for (int row = 0; row < costs.rows; ++row)
    settled_[costs.offset({0, row})] = settled_[costs.offset({costs.columns - 1, row})] = 1;
  for (auto& bucket : buckets_) bucket.clear();

  float* const value = potential_.cells.data();
  const int width = costs.columns;
  const bool escaping = costs[start] == kInscribed;
  size_t waiting = 1;
  size_t current = 0;
  const auto relax = [&](std::uint32_t at) {
    if (settled_[at] != 0) return;
    float step = step_costs_[costs.cells[at]];
    if (step == kUnreached) {
      if (!escaping || costs.cells[at] != kInscribed) return;
      if (std::hypot(static_cast<int>(at % width) - start.column, static_cast<int>(at / width) - start.row) *
              costs.resolution >
          kPlanner.escape_reach)
        return;
      step = kPlanner.escape_step;
    }
    const float across = std::min(value[at - 1], value[at + 1]);
    const float along = std::min(value[at - width], value[at + width]);
    const float apart = std::abs(across - along);
    const float reached = apart >= step ? std::min(across, along) + step
                                        : (across + along + std::sqrt(2 * step * step - apart * apart)) / 2;
    if (reached >= value[at]) return;
    value[at] = reached;
    buckets_[std::max(current + 1, static_cast<size_t>(reached * kBucketsPerCost)) % kBuckets].push_back(at);
    ++waiting;
  };
  potential_[goal] = 0;
  buckets_[0].push_back(costs.offset(goal));
  for (; waiting > 0 &&
         current / kBucketsPerCost < potential_[start] + kPlanner.steps_past_start * kPlanner.escape_step;
       ++current) {
    auto& bucket = buckets_[current % kBuckets];
    for (const std::uint32_t at : bucket) {
      if (std::exchange(settled_[at], 1) != 0) continue;
      for (const int side : {-1, 1, -width, width}) relax(at + side);
    }
    waiting -= bucket.size();
    bucket.clear();
  }
  return potential_[start] < kUnreached;
}

Vector2 PathPlanner::slope_at(const Vector2& point) const {
  Vector2 slope = Vector2::Zero();
  potential_.for_cells_near(point, potential_.resolution / 2, [&](CellIndex cell) {
    const float here = potential_[cell];
    if (here == kUnreached) return;
    const auto fall = [&](int columns, int rows) {
      return std::max(0.0F, here - potential_.value_or({cell.column + columns, cell.row + rows}, kUnreached));
    };
    const Vector2 apart = (potential_.centre(cell) - point).cwiseAbs() / potential_.resolution;
    slope += (1 - apart.x()) * (1 - apart.y()) *
             Vector2(fall(1, 0) - fall(-1, 0), fall(0, 1) - fall(0, -1)).normalized();
  });
  return slope;
}

Path PathPlanner::descend(const Vector2& start, const Vector2& goal) const {
  Path path{start};
  CellIndex cell = potential_.cell_at(start);
  int steps_in_cell = 0;
  while (potential_[cell] > 0) {
    Vector2 next =
        path.back() + kPlanner.descent_step * potential_.resolution * slope_at(path.back()).normalized();
    const CellIndex entered = potential_.cell_at(next);
    // Where the slope misleads, as on a ridge, the lowest neighbour is sure to make progress.
    if (entered == cell ? ++steps_in_cell > kPlanner.most_steps_in_cell
                        : potential_.value_or(entered, kUnreached) >= potential_[cell]) {
      const std::array<CellIndex, 4> sides{{{cell.column + 1, cell.row},
                                            {cell.column - 1, cell.row},
                                            {cell.column, cell.row + 1},
                                            {cell.column, cell.row - 1}}};
      const CellIndex lowest = std::ranges::min(sides, {}, [&](CellIndex side) { return potential_[side]; });
      if (potential_[lowest] >= potential_[cell]) break;
      next = potential_.centre(lowest);
    }
    if (std::exchange(cell, potential_.cell_at(next)) != potential_.cell_at(next)) steps_in_cell = 0;
    path.push_back(next);
  }
  path.push_back(goal);
  return path;
}

std::optional<Path> PathPlanner::plan(const Costs& costs, const Vector2& start, const Vector2& goal) {
  const CellIndex from = costs.cell_at(start);
  const CellIndex to = costs.cell_at(goal);
  if (costs.value_or(from, kLethal) > kInscribed || costs.value_or(to, kLethal) >= kInscribed ||
      !spread(costs, from, to))
    return std::nullopt;
  Path path = descend(start, goal);
  smooth(costs, path);
  return path;
}

}  // namespace plumbline
