#include "navigation_settings.hpp"

#include <fmt/format.h>

#include "engine/clipping.hpp"
#include "engine/estimators.hpp"
#include "io/maps/map_file.hpp"
#include "plumbline/error.hpp"

namespace plumbline {

void NavigationSettings::describe(Schema& schema) {
  schema.text("plan", plan, "The floor plan: a shipped name, or a map_server YAML file.");
  schema.text("world", world, "What really stands there; empty if it is the plan.");
  schema.vector("start", start, {-2e7, 2e7}, "m, m, rad",
                "The true start: x, y and yaw in the plan's frame.");
  schema.vector("start_error", start_error, {-1000, 1000}, "m, m, rad",
                "How far off the operator's rough pose is.");
  schema.numbers("goal", goal, {-2e7, 2e7}, "m", "x and y in the plan's frame.");
  schema.number("goal_tolerance", goal_tolerance, {0.01, 10}, "m",
                "A trip counts as reached if it truly ends this near the goal.");
  schema.number("time_limit", time_limit, {1, 7200}, "s", "The trip ends unreached after this long.");
  schema.choice("anchors", anchors, {"realign", "first"},
                "Whether to place new anchors as the robot moves away.");
  schema.integer("calibration_poses", calibration_poses, {4, 100},
                 "Planned stops of the calibration before the trip.");
  schema.number("alignment.spacing", alignment.spacing, {0.2, 100}, "m",
                "Travel from one anchor to the next. The paper's authors use 4.");
  schema.number("alignment.start_position_sigma", alignment.start_position_sigma, {0, 2}, "m",
                "How far off the robot takes its rough pose to be.");
  schema.number("alignment.start_heading_sigma", alignment.start_heading_sigma, {0, 1}, "rad",
                "The same for its heading.");
  schema.number("costmap.margin", margin, {0, 1}, "m", "Kept between the robot's outline and everything.");
  schema.number("costmap.decay", cost_decay, {1, 50}, "1/m",
                "k in the cost 252 exp(-k (distance - inscribed radius)).");
  schema.number("wall_height", wall_height, {0.1, 10}, "m", "Of the simulated walls.");
  schema.number("depth.horizontal_view", depth.horizontal_view, {0.1, 2.8}, "rad",
                "The depth sensor's field of view, 90 degrees.");
  schema.number("depth.vertical_view", depth.vertical_view, {0.1, 2.8}, "rad", "70 degrees.");
  schema.number("depth.nearest", depth.nearest, {0, 5}, "m", "It sees nothing nearer.");
  schema.number("depth.farthest", depth.farthest, {0.5, 50}, "m", "Nor anything farther.");
  schema.number("depth.rate", depth.rate, {1, 100}, "Hz", "Images each second.");
  schema.number("depth.noise", depth.noise, {0, 0.5}, "m", "Sigma of each range.");
  schema.integer("depth.columns", depth.columns, {16, 1000}, "Rays across an image.");
  schema.integer("depth.rows", depth.rows, {1, 100}, "Rays down it.");
  waves.describe_joints(schema);
  describe_localizer(schema, localizer);
  testbed.describe_sensor_wait(schema);
  testbed.describe(schema);
}

void NavigationSettings::prepare(const std::filesystem::path& folder) {
  if (goal.size() != 2) throw InputError("'goal' must be two numbers, x and y.");
  testbed.prepare(folder);
  testbed.require_wheels();
  waves.prepare(testbed, true);
  alignment.realign = anchors == Anchors::kRealign;
  std::string plan_doubt;
  const OccupancyGrid floor_plan = read_map(resolve_file(kFloorPlans, folder, plan), &plan_doubt);
  if (!plan_doubt.empty()) testbed.warnings.push_back({"plan", std::move(plan_doubt)});
  if (!floor_plan.contains(
          floor_plan.cell_at(floor_plan.map_from_grid.inverse() * true_start().position()))) {
    const Vector2 corner = floor_plan.map_from_grid *
                           Vector2(floor_plan.resolution * Vector2(floor_plan.columns, floor_plan.rows));
    throw InputError(
        fmt::format("the start ({:g}, {:g}) is off the map, whose opposite corners are ({:.2f}, {:.2f}) and "
                    "({:.2f}, {:.2f}). Give a start inside it.",
                    start.x(), start.y(), floor_plan.map_from_grid.x, floor_plan.map_from_grid.y, corner.x(),
                    corner.y()));
  }
  map.emplace(floor_plan, testbed.robot, margin, cost_decay);
  if (std::string doubt = Outline::doubt(testbed.robot); !doubt.empty())
    testbed.warnings.push_back({"outline", std::move(doubt)});
  scenery = {map_layer("plan", floor_plan, Color::kBlack)};
  if (world.empty()) {
    walls.emplace(floor_plan, wall_height);
  } else {
    OccupancyGrid actual = read_map(resolve_file(kFloorPlans, folder, world));
    walls.emplace(actual, wall_height);
    std::ranges::replace(actual.cells, OccupancyGrid::kUnknown, OccupancyGrid::kFree);
    scenery.push_back(map_layer("world", actual, Color::kGrey));
  }
  if (!floor_plan.is_open(floor_plan.cell_at(floor_plan.map_from_grid.inverse() * true_start().position())) ||
      walls->touch(map->outline, true_start())) {
    throw InputError(
        fmt::format("at the start ({:g}, {:g}) the robot would stand in a wall or in unknown space. Give a "
                    "start where it fits.",
                    start.x(), start.y()));
  }
  scenery.push_back(walls_layer(*walls));
  routine = Routine::planned(testbed, {.poses = calibration_poses});
  testbed.check_sensor_wait(routine.stops.settle_time);
  // An image is taken only with a pose of the device.
  const SimulatorSettings& simulator = testbed.simulator;
  warn_above(testbed.warnings, key_amount("depth.rate", depth.rate),
             simulator.device.rate < simulator.rate ? key_amount("device.rate", simulator.device.rate)
                                                    : key_amount("rate", simulator.rate),
             "Hz");
}

}  // namespace plumbline
