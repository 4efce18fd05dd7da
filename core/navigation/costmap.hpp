#pragma once

#include <span>

#include "mapping/grids/occupancy_grid.hpp"

namespace plumbline {

/// ROS's conventions.
enum Cost : std::uint8_t { kInscribed = 253, kLethal = 254, kNoInformation = 255 };

using Costs = Grid<std::uint8_t>;

/// The cost of standing at some distance from an obstacle: 252 exp(-k (d - inscribed radius)).
struct Inflation {
  static constexpr double kReachInDecays = 3.5;  ///< The cost has then fallen to 3%.

  double inscribed_radius = 0.2;  ///< m, with the safety margin.
  double decay = 5;               ///< k, per metre.

  [[nodiscard]] std::uint8_t cost(double distance) const;
  /// Beyond this, the cost is too small to matter.
  [[nodiscard]] double reach() const { return inscribed_radius + kReachInDecays / decay; }
};

/// The plan, in cells small enough to plan through a doorway.
OccupancyGrid refined(const OccupancyGrid& plan);

/// The static layer with its inflation, which never changes.
struct StaticLayer {
  StaticLayer(const OccupancyGrid& plan, const Inflation& inflation);

  Grid<float> clearance;  ///< To the edge of the nearest cell that is not open, or of the map.
  Costs costs;
};

/// The static layer, with the obstacles that the plan lacks inflated on top.
class Costmap {
 public:
  Costmap(const StaticLayer& layer, const Inflation& inflation);

  void add_obstacle(const Vector2& point);
  void clear_obstacles();
  [[nodiscard]] const Costs& costs() const { return costs_; }

 private:
  const StaticLayer& static_;
  double reach_;
  std::vector<std::uint8_t> cost_by_squared_distance_;
  Costs costs_;
};

}  // namespace plumbline
