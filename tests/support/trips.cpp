#include "trips.hpp"

#include <fmt/format.h>

#include "engine/scenario.hpp"
#include "io/maps/map_file.hpp"
#include "mapping/alignment/wall_surfaces.hpp"
#include "navigation/path_planner.hpp"

namespace plumbline {
namespace {

constexpr double kHalfWay = 0.55;  // m

double length_of(const Path& path) {
  double length = 0;
  for (size_t i = 1; i < path.size(); ++i) length += (path[i] - path[i - 1]).norm();
  return length;
}

Vector2 uniform_around(Dice& dice, const Vector2& centre, const Vector2& reach) {
  const double x = dice.uniform(-1, 1);
  return centre + reach.cwiseProduct(Vector2(x, dice.uniform(-1, 1)));
}

/// Sets the cells within `margin` of a box.
template <typename Value>
void stamp(Grid<Value>& grid, const PlanarPose& grid_from_box, const Vector2& half, double margin,
           Value value) {
  const PlanarPose box_from_grid = grid_from_box.inverse();
  grid.for_cells_near(grid_from_box.position(), half.norm() + margin, [&](CellIndex cell) {
    if (((box_from_grid * grid.centre(cell)).cwiseAbs() - half).cwiseMax(0).norm() <= margin)
      grid[cell] = value;
  });
}

}  // namespace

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

Trip draw_trip(Dice& dice, const std::filesystem::path& map) {
  const OccupancyGrid plan = read_map(map);
  const StaticLayer wide(plan, {.inscribed_radius = kHalfWay, .decay = 1000});
  PathPlanner planner(kLethal);
  const auto free_place = [&](const Vector2& centre, const Vector2& reach) {
    while (true) {
      Vector2 place = uniform_around(dice, centre, reach);
      if (wide.costs.value_or(plan.cell_at(place), kLethal) < kInscribed) return place;
    }
  };
  const Vector2 half = plan.resolution * Vector2(plan.columns, plan.rows) / 2;
  while (true) {
    const Vector2 start = free_place(half, half);
    const Vector2 goal = free_place(start, {20, 20});
    const double length = length_of(planner.plan(wide.costs, start, goal).value_or(Path()));
    if (length < 4 || length > 20) continue;
    const Vector2 from = plan.map_from_grid * start;
    const Vector2 to = plan.map_from_grid * goal;
    return {plan, start, goal,
            fmt::format("{} --start={:.3f},{:.3f},{:.2f} --goal={:.3f},{:.3f}", shell_word(map), from.x(),
                        from.y(), dice.uniform(-3.14, 3.14), to.x(), to.y())};
  }
}

std::string random_trip(Dice& dice, const std::filesystem::path& map) {
  return draw_trip(dice, map).arguments;
}

OccupancyGrid furnished(Dice& dice, const Trip& trip) {
  OccupancyGrid world = trip.plan;
  const WallSurfaces walls(trip.plan);
  Costs costs = StaticLayer(world, {.inscribed_radius = kHalfWay, .decay = 1000}).costs;
  PathPlanner planner(kLethal);
  const Path way = planner.plan(costs, trip.start, trip.goal).value();
  const int wanted = static_cast<int>(length_of(way));
  for (int placed = 0, draws = 0; placed < wanted && draws < 30 * wanted; ++draws) {
    const Vector2& beside = way[static_cast<size_t>(dice.uniform(0, way.size()))];
    const Vector2 place = uniform_around(dice, beside, {3, 3});
    const Vector2 half = uniform_around(dice, {0.275, 0.625}, {0.125, 0.375});
    PlanarPose grid_from_box{place.x(), place.y(), dice.uniform(-3.14, 3.14)};
    if (!world.is_open(world.cell_at(place))) continue;
    if (const auto* face = placed % 2 == 0 ? walls.nearest_facing(place, place) : nullptr) {
      const Vector2 centre = face->point + half.x() * face->normal;
      if ((centre - beside).norm() < 3)
        grid_from_box = {centre.x(), centre.y(), std::atan2(face->normal.y(), face->normal.x())};
    }
    if ((grid_from_box.position() - beside).norm() >= 3) continue;
    Costs narrowed = costs;
    stamp<std::uint8_t>(narrowed, grid_from_box, half, kHalfWay, kLethal);
    if (narrowed[costs.cell_at(trip.start)] == kLethal || narrowed[costs.cell_at(trip.goal)] == kLethal)
      continue;
    const auto detour = planner.plan(narrowed, trip.start, trip.goal);
    if (!detour || length_of(*detour) > 2 * length_of(way)) continue;
    costs = std::move(narrowed);
    stamp(world, grid_from_box, half, 0, OccupancyGrid::kOccupied);
    ++placed;
  }
  return world;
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
