#pragma once

#include <cmath>

#include "mapping/grids/occupancy_grid.hpp"
#include "synthetic.hpp"
#include "workspace.hpp"

// Trips for `plumbline navigate`, shared by the tests and the benchmarks.

namespace plumbline {

/// A trip that ends without metrics keeps these values, so that it passes no limit.
struct TripResult {
  int status = 0;
  bool reached = false;
  double collisions = 0;
  double localization_rms = INFINITY;
  double goal_error = INFINITY;
  double time = INFINITY;
  std::string message;
};

TripResult navigate(const Workspace& here, const std::string& arguments);

/// The public maps that a robot can drive on.
std::vector<std::filesystem::path> public_maps();
/// The arguments for a trip of 4 to 20 m between two places that a way 1.1 m wide joins.
std::string random_trip(Dice& dice, const std::filesystem::path& map);

/// A free map of this size in metres, with walls around it.
OccupancyGrid room(double width, double depth, double resolution = 0.05);
void fill(OccupancyGrid& map, const Vector2& low, const Vector2& high,
          std::int8_t value = OccupancyGrid::kOccupied);

/// Writes one of the 50 BARN worlds and an empty room as its plan, and gives the benchmark's arguments.
std::string barn_trip(const Workspace& here, int index);

}  // namespace plumbline
