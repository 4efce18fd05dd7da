#include <fmt/format.h>

#include <map>
#include <queue>

#include "engine/scenario.hpp"
#include "geometry/statistics.hpp"
#include "io/maps/map_file.hpp"
#include "measure.hpp"
#include "navigation/path_planner.hpp"
#include "support/trips.hpp"

namespace plumbline {
namespace {

/// The trips of one condition. Those that fail, touch or end far off are printed, and count like the rest.
class Tally {
 public:
  void add(const std::string& name, const TripResult& trip) {
    trips_.push_back(trip);
    if (!trip.reached || trip.collisions > 0 || trip.goal_error > 0.15) {
      fmt::print(stderr, "{}: {} contacts, {:.3f} m RMS, {:.2f} m from the goal\n{}", name, trip.collisions,
                 trip.localization_rms, trip.goal_error, trip.message);
    }
  }

  void report(benchmark::State& state, const std::string& condition) const {
    const auto counter = [&](const char* name) -> double& {
      return state.counters[condition + "." + name].value;
    };
    std::vector<double> errors;
    std::vector<double> goal_errors;
    for (const TripResult& trip : trips_) {
      const bool warned = trip.message.find("not determine") != std::string::npos;
      counter("arrived") += trip.reached ? 1 : 0;
      counter("with_contact") += trip.collisions > 0 ? 1 : 0;
      counter("by_barns_rule") += trip.goal_error < 1 && trip.collisions == 0 && trip.time <= 100 ? 1 : 0;
      counter("warned_unsure") += warned ? 1 : 0;
      counter("over_0.1_m_unwarned") += trip.localization_rms > 0.1 && !warned ? 1 : 0;
      counter("mean_time_s") += trip.time / trips_.size();
      errors.push_back(trip.localization_rms);
      goal_errors.push_back(trip.goal_error);
    }
    counter("median_trip_rms_m") = median(errors);
    counter("worst_trip_rms_m") = std::ranges::max(errors);
    counter("median_goal_error_m") = median(goal_errors);
  }

 private:
  std::vector<TripResult> trips_;
};

const bool kTrips = measure_once("navigation/50_trips", [](benchmark::State& state) {
  const std::map<std::string, std::string> conditions{
      {"true", kTrueStart},
      {"rough", kRoughStart},
      {"true_furnished", fmt::format("{} --world world.yaml", kTrueStart)},
      {"rough_furnished", fmt::format("{} --world world.yaml", kRoughStart)}};
  std::map<std::string, Tally> tallies;
  Dice dice(100);
  for (int i = 0; i < 50; ++i) {
    const Workspace here;
    const Trip trip = draw_trip(dice, public_maps()[i % 5]);
    Dice furniture(i);
    write_files(here.path(), map_files(furnished(furniture, trip), "world"));
    for (const auto& [condition, options] : conditions) {
      const std::string arguments = fmt::format("{} --seed {} --robot {} {}", trip.arguments, i,
                                                i % 2 == 0 ? "pepper" : "rover", options);
      tallies[condition].add(arguments, navigate(here, arguments));
    }
  }
  for (const auto& [condition, tally] : tallies) tally.report(state, condition);
});

const bool kBarn = measure_once("navigation/50_barn_worlds", [](benchmark::State& state) {
  for (const auto& [condition, options] : {std::pair("known", ""), {"rough", kRoughStart}}) {
    Tally tally;
    for (int index = 0; index < 50; ++index) {
      const Workspace here;
      tally.add(fmt::format("world {}, {} start", 3 + 6 * index, condition),
                navigate(here, fmt::format("{} --seed {} {}", barn_trip(here, index), index, options)));
    }
    tally.report(state, condition);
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
