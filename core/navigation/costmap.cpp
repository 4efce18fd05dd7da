#include "costmap.hpp"

#include <algorithm>

namespace plumbline {
namespace {

/// How finely costs are kept.
struct CostmapTuning {
  /// m. With larger cells, inflation would close a doorway that the robot fits through.
  double largest_cell = 0.06;
  /// A plan is not split beyond this, which bounds the memory.
  double most_cells = 40e6;
  /// In the table of costs by squared distance, which spares an exponential for each cell.
  double entries_per_square_metre = 2000;
};
constexpr CostmapTuning kCostmap;

}  // namespace

std::uint8_t Inflation::cost(double distance) const {
  if (distance <= 0) return kLethal;
  if (distance < inscribed_radius) return kInscribed;
  return distance > reach()
             ? 0
             : static_cast<std::uint8_t>(252 * std::exp(-decay * (distance - inscribed_radius)));
}

OccupancyGrid refined(const OccupancyGrid& plan) {
  const int split =
      static_cast<int>(std::max(1.0, std::min(std::ceil(plan.resolution / kCostmap.largest_cell),
                                              std::sqrt(kCostmap.most_cells / plan.cells.size()))));
  OccupancyGrid fine{{plan.columns * split, plan.rows * split, plan.resolution / split,
                      std::vector<std::int8_t>(plan.cells.size() * split * split)},
                     plan.map_from_grid};
  fine.for_all_cells([&](CellIndex cell) { fine[cell] = plan[{cell.column / split, cell.row / split}]; });
  return fine;
}

StaticLayer::StaticLayer(const OccupancyGrid& plan, const Inflation& inflation) : costs(Costs::like(plan)) {
  plan.for_all_cells([&](CellIndex cell) { costs[cell] = plan.is_open(cell) ? 0 : 1; });
  clearance = distance_transform(costs);
  plan.for_all_cells([&](CellIndex cell) {
    const int to_edge =
        std::min({cell.column, cell.row, plan.columns - 1 - cell.column, plan.rows - 1 - cell.row}) + 1;
    clearance[cell] = static_cast<float>(std::min<double>(clearance[cell], to_edge * plan.resolution) -
                                         plan.resolution / 2);
    // A map in the modes scale and raw also has cells that are merely dear.
    if (plan.is_open(cell))
      costs[cell] = std::max<int>(inflation.cost(clearance[cell]), plan[cell] * 252 / 100);
    else
      costs[cell] = plan[cell] == OccupancyGrid::kUnknown ? kNoInformation : kLethal;
  });
}

Costmap::Costmap(const StaticLayer& layer, const Inflation& inflation)
    : static_(layer), reach_(inflation.reach()), costs_(layer.costs) {
  for (int i = 0; i < reach_ * reach_ * kCostmap.entries_per_square_metre; ++i) {
    cost_by_squared_distance_.push_back(
        inflation.cost(std::sqrt((i + 0.5) / kCostmap.entries_per_square_metre)));
  }
}

void Costmap::add_obstacle(const Vector2& point) {
  costs_.for_cells_near(point, reach_, [&](CellIndex cell) {
    const auto entry =
        static_cast<size_t>((costs_.centre(cell) - point).squaredNorm() * kCostmap.entries_per_square_metre);
    if (entry < cost_by_squared_distance_.size())
      costs_[cell] = std::max(costs_[cell], cost_by_squared_distance_[entry]);
  });
  if (const CellIndex cell = costs_.cell_at(point); costs_.contains(cell))
    costs_[cell] = std::max<std::uint8_t>(costs_[cell], kLethal);
}

void Costmap::clear_obstacles() { costs_.cells = static_.costs.cells; }

}  // namespace plumbline
