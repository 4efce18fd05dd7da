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

/// Navigating from `corridor`'s rough start, 0.3 m and 10 degrees off,
constexpr const char* kRoughStart = "--start-error 0.24,-0.18,0.1745";
/// and from the true one, which the robot takes to be as rough.
constexpr const char* kTrueStart = "--start-error 0,0,0";

struct Trip {
  OccupancyGrid plan;
  Vector2 start;  ///< In the plan's grid frame,
  Vector2 goal;   ///< likewise.
  std::string arguments;
};

/// A trip of 4 to 20 m between two places that a way 1.1 m wide joins.
Trip draw_trip(Dice& dice, const std::filesystem::path& map);
/// Only its arguments.
std::string random_trip(Dice& dice, const std::filesystem::path& map);
/// The plan with a box for each metre of the way, within 3 m of it: 0.5 to 2 m wide and 0.3 to 0.8 m deep,
/// in turn with its back to a wall and standing free. A box is drawn again unless it leaves a way 1.1 m wide
/// and at most twice as long.
OccupancyGrid furnished(Dice& dice, const Trip& trip);

/// A free map of this size in metres, with walls around it.
OccupancyGrid room(double width, double depth, double resolution = 0.05);
void fill(OccupancyGrid& map, const Vector2& low, const Vector2& high,
          std::int8_t value = OccupancyGrid::kOccupied);

/// Writes one of the 50 BARN worlds and an empty room as its plan, and gives the benchmark's arguments.
std::string barn_trip(const Workspace& here, int index);

}  // namespace plumbline
