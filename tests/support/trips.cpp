#include "trips.hpp"

#include <fmt/format.h>

#include "engine/scenario.hpp"
#include "io/maps/map_file.hpp"
#include "navigation/path_planner.hpp"

namespace plumbline {

TripResult navigate(const Workspace& here, const std::string& arguments) {
  const ShellResult result = here.shell("plumbline navigate --json " + arguments);
  const KeyFile output({"output", result.out.empty() ? "{}" : result.out});  // A crash prints nothing.
  if (output.find("reached") == nullptr) return {.status = result.status, .message = result.err};
  return {result.status,
          output.word("reached") == "true",
          output.number("collisions"),
          output.number("localization_rms_m"),
          output.number("goal_error_m"),
          output.number("time_s"),
          result.err};
}

std::vector<std::filesystem::path> public_maps() {
  return {dataset("maps/utexas-gdc-3ne/3ne.yaml"), dataset("maps/stata-basement/stata_basement.yaml"),
          dataset("maps/levine-lobby/levinelobby.yaml"), dataset("maps/willow/willow-2010-02-18-0.10.yaml"),
          dataset("maps/nav2-depot/depot.yaml")};
}

std::string random_trip(Dice& dice, const std::filesystem::path& map) {
  const OccupancyGrid plan = read_map(map);
  const StaticLayer wide(plan, {.inscribed_radius = 0.55, .decay = 1000});
  PathPlanner planner(kLethal);
  const auto free_place = [&](const Vector2& centre, const Vector2& reach) {
    while (true) {
      const double x = dice.uniform(-1, 1);
      Vector2 place = centre + reach.cwiseProduct(Vector2(x, dice.uniform(-1, 1)));
      if (wide.costs.value_or(plan.cell_at(place), kLethal) < kInscribed) return place;
    }
  };
  const Vector2 half = plan.resolution * Vector2(plan.columns, plan.rows) / 2;
  while (true) {
    const Vector2 start = free_place(half, half);
    const Vector2 goal = free_place(start, {20, 20});
    const std::vector<Vector2> path = planner.plan(wide.costs, start, goal).value_or(std::vector<Vector2>());
    double length = 0;
    for (size_t i = 1; i < path.size(); ++i) length += (path[i] - path[i - 1]).norm();
    if (length < 4 || length > 20) continue;
    const Vector2 from = plan.map_from_grid * start;
    const Vector2 to = plan.map_from_grid * goal;
    return fmt::format("{} --start={:.3f},{:.3f},{:.2f} --goal={:.3f},{:.3f}", shell_word(map), from.x(),
                       from.y(), dice.uniform(-3.14, 3.14), to.x(), to.y());
  }
}

void fill(OccupancyGrid& map, const Vector2& low, const Vector2& high, std::int8_t value) {
  map.for_all_cells([&](CellIndex cell) {
    if ((map.centre(cell) - low).minCoeff() > 0 && (high - map.centre(cell)).minCoeff() > 0)
      map[cell] = value;
  });
}

OccupancyGrid room(double width, double depth, double resolution) {
  OccupancyGrid map{{static_cast<int>(std::lround(width / resolution)),
                     static_cast<int>(std::lround(depth / resolution)), resolution}};
  map.cells.assign(static_cast<size_t>(map.columns) * map.rows, OccupancyGrid::kOccupied);
  fill(map, {0.1, 0.1}, {width - 0.1, depth - 0.1}, OccupancyGrid::kFree);
  return map;
}

std::string barn_trip(const Workspace& here, int index) {
  OccupancyGrid map = room(7, 16, 0.025);
  map.map_from_grid = {-5.75, -1, 0};
  write_files(here.path(), map_files(map, "plan"));
  const Text worlds = read_text(dataset("barn/worlds.txt"));
  LineReader lines(worlds);
  for (int passed = -1; passed < index && lines.next();) passed += lines.line().starts_with("world") ? 1 : 0;
  for (int row = 63; row >= 0 && lines.next(); --row) {
    for (size_t column = 0; column < lines.line().size(); ++column) {
      const Vector2 centre =
          Vector2(-4.425 + 0.15 * column, 0.075 + 0.15 * row) - map.map_from_grid.position();
      map.for_cells_near(centre, 0.1, [&](CellIndex cell) {
        if (lines.line()[column] == '#' && (map.centre(cell) - centre).norm() <= 0.075)
          map[cell] = OccupancyGrid::kOccupied;
      });
    }
  }
  write_files(here.path(), map_files(map, "world"));
  return "plan.yaml --world world.yaml --robot rover --start=-2.25,3,1.57 --goal=-2.25,13";
}

}  // namespace plumbline
