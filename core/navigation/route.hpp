#pragma once

#include <string>

#include "geometry/outline.hpp"
#include "mapping/alignment/wall_surfaces.hpp"
#include "obstacle_memory.hpp"
#include "path_planner.hpp"

namespace plumbline {

/// A floor plan prepared for one robot. It is constant, and any number of navigators may share it.
struct NavigationMap {
  NavigationMap(const OccupancyGrid& floor_plan, const RobotModel& robot, double safety_margin,
                double cost_decay);

  OccupancyGrid plan;
  Outline outline;
  double margin;  ///< m that the outline keeps from everything.
  Inflation inflation;
  StaticLayer layer;
  WallSurfaces walls;

  /// Points along the edges of the open space near a place, the map's own edge included.
  [[nodiscard]] std::vector<Vector2> boundary_near(const Vector2& centre, double reach) const;
};

/// The way to a goal, planned again as obstacles come to light. Everything is in the plan's grid frame.
class Route {
 public:
  /// Where the robot does not fit at the goal, it goes to the best place within `tolerance` of it.
  Route(const NavigationMap& map, const Vector2& goal, double tolerance);

  /// Why no plan could ever reach the goal; empty if one might.
  [[nodiscard]] std::string obstruction() const;
  /// Whether the plan would have a way from here if its unknown space were free.
  [[nodiscard]] bool crosses_unknown(const Vector2& position) const;

  void add_obstacles(std::span<const Vector2> points);
  void replace_obstacles(std::span<const Vector2> points);
  /// Plans from here. On failure the old path stays.
  bool replan(const Vector2& position);
  /// Drops the part of the path that is behind the robot, and says whether the rest needs planning again.
  bool advance_to(const Vector2& position);

  [[nodiscard]] std::span<const Vector2> path() const { return std::span(path_).subspan(passed_); }
  [[nodiscard]] double remaining() const;
  [[nodiscard]] const Vector2& goal() const { return goal_; }
  [[nodiscard]] const Costs& costs() const { return costmap_.costs(); }

 private:
  [[nodiscard]] std::optional<Vector2> stopping_place() const;

  const NavigationMap& map_;
  Vector2 goal_;
  double tolerance_;
  std::uint8_t tight_cost_;
  Costmap costmap_;
  PathPlanner planner_;
  Path path_;
  std::vector<std::uint8_t> planned_costs_;  ///< Under each point of the path, when it was planned.
  size_t passed_ = 0;
};

}  // namespace plumbline
