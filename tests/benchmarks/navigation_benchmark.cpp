#include <fmt/format.h>

#include <queue>

#include "engine/scenario.hpp"
#include "geometry/statistics.hpp"
#include "io/maps/map_file.hpp"
#include "measure.hpp"
#include "navigation/path_planner.hpp"
#include "support/trips.hpp"

namespace plumbline {
namespace {

const bool kTrips = measure_once("navigation/100_trips", [](benchmark::State& state) {
  Dice dice(100);
  std::vector<double> errors;
  for (int i = 0; i < 100; ++i) {
    const std::string arguments =
        fmt::format("{} --seed {} --robot {}", random_trip(dice, public_maps()[i % 5]), i,
                    i % 2 == 0 ? "pepper" : "rover");
    const TripResult trip = navigate(Workspace(), arguments);
    state.counters["arrived"] += trip.reached ? 1 : 0;
    state.counters["with_contact"] += trip.collisions > 0 ? 1 : 0;
    errors.push_back(trip.localization_rms);
    if (!trip.reached || trip.collisions > 0 || trip.localization_rms > 0.05)
      fmt::print(stderr, "{:.3f} m RMS: {}\n{}", trip.localization_rms, arguments, trip.message);
  }
  state.counters["localization_rms_m"] = root_mean_square(errors);
  state.counters["worst_trip_rms_m"] = std::ranges::max(errors);
});

const bool kBarn = measure_once("navigation/50_barn_worlds", [](benchmark::State& state) {
  for (int index = 0; index < 50; ++index) {
    const Workspace here;
    const TripResult trip = navigate(here, fmt::format("{} --seed {}", barn_trip(here, index), index));
    const bool succeeded =
        trip.status != 2 && trip.goal_error < 1 && trip.collisions == 0 && trip.time <= 100;
    state.counters["succeeded"] += succeeded ? 1 : 0;
    state.counters["mean_time_s"] += trip.time / 50;
    if (!succeeded || !trip.reached)
      fmt::print(stderr, "world {}: {} collisions, {:.0f} s\n{}", index, trip.collisions, trip.time,
                 trip.message);
  }
});

/// The textbook search, with a binary heap and eight neighbours.
double heap_dijkstra(const Costs& costs, CellIndex start, CellIndex goal) {
  auto distance = Grid<float>::like(costs, 1e30F);
  std::priority_queue<std::tuple<float, int, int>> open;
  for (open.emplace(distance[goal] = 0, goal.column, goal.row);
       !open.empty() && -std::get<0>(open.top()) < distance[start];) {
    const auto [negated, column, row] = open.top();
    open.pop();
    for (int i = 0; i < 9 && -negated == distance[{column, row}]; ++i) {
      const CellIndex next{column + i % 3 - 1, row + i / 3 - 1};
      if (costs.value_or(next, kLethal) >= kInscribed) continue;
      const float reached = (1 + costs[next] / 40.0F) * (i % 2 == 0 ? 1.414F : 1) - negated;
      if (reached < distance[next]) open.emplace(-(distance[next] = reached), next.column, next.row);
    }
  }
  return distance[start];
}

const bool kPlanning = measure_once("navigation/75_m_path", [](benchmark::State& state) {
  const StaticLayer layer(read_map(public_maps()[0]), {.inscribed_radius = 0.265});
  PathPlanner planner(200);
  Dice dice(1);
  const auto place = [&](double from_x) {
    return Vector2{dice.uniform(from_x, from_x + 30), dice.uniform(0, 29)};
  };
  while (true) {
    const Vector2 start = place(0);
    const Vector2 goal = place(60);
    const auto path = planner.plan(layer.costs, start, goal);
    double length = 0;
    for (size_t i = 1; path && i < path->size(); ++i) length += ((*path)[i] - (*path)[i - 1]).norm();
    if (std::abs(length - 76) > 1) continue;
    const double ours =
        seconds_per_call([&] { benchmark::DoNotOptimize(planner.plan(layer.costs, start, goal)); });
    state.counters["ms"] = 1000 * ours;
    state.counters["times_faster_than_a_heap_dijkstra"] =
        seconds_per_call([&] {
          benchmark::DoNotOptimize(
              heap_dijkstra(layer.costs, layer.costs.cell_at(start), layer.costs.cell_at(goal)));
        }) /
        ours;
    return;
  }
});

const bool kLoop = measure_once("navigation/whole_loop", [](benchmark::State& state) {
  const Scenario scenario(ScenarioSource::load("corridor"));
  double simulated = 0;
  const double seconds =
      seconds_per_call([&] { simulated = run_trial(scenario.setup(), {}).metrics.back(); });
  state.counters["times_real_time"] = simulated / seconds;
});

}  // namespace
}  // namespace plumbline
