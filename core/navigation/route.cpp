#include "route.hpp"

#include <algorithm>

namespace plumbline {
namespace {

/// Where the route ends, and when it is stale.
struct RouteTuning {
  /// m past the turning circle and the margin, within which a place is tight: about half a cell.
  double turning_slack = 0.03;
  /// How far from the goal it is worth stopping, for each unit of tightness avoided.
  double metres_per_cost = 0.01;
  /// m from the plan's walls. Seen a little out of place, they would close its doorways.
  double explained = 0.06;
  /// m of path in which the robot is sought, so that it never skips to a later bend.
  double search_ahead = 0.6;
  /// m from the path. Farther, the way back to it may not be clear.
  double most_astray = 0.2;
  /// On the path. A smaller rise is a known obstacle seen again.
  int most_cost_rise = 15;
};
constexpr RouteTuning kRoute;

}  // namespace

NavigationMap::NavigationMap(const OccupancyGrid& floor_plan, const RobotModel& robot, double safety_margin,
                             double cost_decay)
    : plan(refined(floor_plan)),
      outline(robot),
      margin(safety_margin),
      inflation{outline.inscribed_radius() + margin, cost_decay},
      layer(plan, inflation),
      walls(plan) {}

std::vector<Vector2> NavigationMap::boundary_near(const Vector2& centre, double reach) const {
  std::vector<Vector2> points;
  const double half = plan.resolution / 2;
  plan.for_cells_near(centre, reach, [&](CellIndex cell) {
    if (layer.clearance[cell] > plan.resolution || !plan.is_open(cell)) return;
    for (const CellIndex side : {CellIndex{1, 0}, {0, 1}, {-1, 0}, {0, -1}}) {
      if (plan.is_open({cell.column + side.column, cell.row + side.row})) continue;
      // The middle of the side and one of its ends; the next side along gives the other.
      points.emplace_back(plan.centre(cell) + half * Vector2(side.column, side.row));
      points.emplace_back(points.back() + half * Vector2(-side.row, side.column));
    }
  });
  return points;
}

Route::Route(const NavigationMap& map, const Vector2& goal, double tolerance)
    : map_(map),
      goal_(goal),
      tolerance_(tolerance),
      tight_cost_(map.inflation.cost(map.outline.circumscribed_radius() + map.margin + kRoute.turning_slack)),
      costmap_(map.layer, map.inflation),
      planner_(tight_cost_) {}

std::optional<Vector2> Route::stopping_place() const {
  if (costs().value_or(costs().cell_at(goal_), kLethal) <= tight_cost_) return goal_;
  std::optional<Vector2> best;
  double least = INFINITY;
  costs().for_cells_near(goal_, tolerance_, [&](CellIndex cell) {
    const double distance = (costs().centre(cell) - goal_).norm();
    const double badness = distance + kRoute.metres_per_cost * std::max(0, costs()[cell] - tight_cost_);
    if (distance > tolerance_ || costs()[cell] >= kInscribed || badness >= least) return;
    least = badness;
    best = costs().centre(cell);
  });
  return best;
}

std::string Route::obstruction() const {
  const CellIndex cell = map_.plan.cell_at(goal_);
  if (!map_.plan.contains(cell)) return "The goal is off the map.";
  if (map_.plan[cell] == OccupancyGrid::kUnknown)
    return "The goal is in unknown space, which the planner never enters.";
  if (!map_.plan.is_open(cell)) return "The goal is in a wall.";
  return stopping_place() ? "" : "The goal is too near a wall or an obstacle for the robot to fit.";
}

bool Route::crosses_unknown(const Vector2& position) const {
  const auto target = stopping_place();
  if (!target || std::ranges::count(map_.plan.cells, OccupancyGrid::kUnknown) == 0) return false;
  OccupancyGrid hopeful = map_.plan;
  std::ranges::replace(hopeful.cells, OccupancyGrid::kUnknown, OccupancyGrid::kFree);
  return PathPlanner(tight_cost_)
      .plan(StaticLayer(hopeful, map_.inflation).costs, position, *target)
      .has_value();
}

void Route::add_obstacles(std::span<const Vector2> points) {
  for (const Vector2& point : points) {
    if (map_.layer.clearance.value_or(costs().cell_at(point), 0) > kRoute.explained)
      costmap_.add_obstacle(point);
  }
}

void Route::replace_obstacles(std::span<const Vector2> points) {
  costmap_.clear_obstacles();
  add_obstacles(points);
}

bool Route::replan(const Vector2& position) {
  const auto target = stopping_place();
  auto path = target ? planner_.plan(costs(), position, *target) : std::nullopt;
  if (!path) return false;
  path_ = std::move(*path);
  passed_ = 0;
  planned_costs_.clear();
  for (const Vector2& point : path_) planned_costs_.push_back(costs()[costs().cell_at(point)]);
  return true;
}

bool Route::advance_to(const Vector2& position) {
  if (path_.empty()) return true;
  const auto ahead =
      path().first(std::min<size_t>(path().size(), kRoute.search_ahead / costs().resolution + 2));
  passed_ += std::ranges::min_element(
                 ahead, {}, [&](const Vector2& point) { return (point - position).squaredNorm(); }) -
             ahead.begin();
  if ((path_[passed_] - position).norm() > kRoute.most_astray) return true;
  for (size_t i = passed_; i < path_.size(); ++i) {
    if (costs()[costs().cell_at(path_[i])] >
        std::min(planned_costs_[i] + kRoute.most_cost_rise, std::max<int>(planned_costs_[i], kInscribed - 1)))
      return true;
  }
  return false;
}

double Route::remaining() const {
  double length = 0;
  for (size_t i = passed_ + 1; i < path_.size(); ++i) length += (path_[i] - path_[i - 1]).norm();
  return length;
}

}  // namespace plumbline
