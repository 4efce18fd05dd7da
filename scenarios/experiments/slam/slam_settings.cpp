#include "slam_settings.hpp"

#include "engine/clipping.hpp"
#include "io/maps/map_file.hpp"
#include "plumbline/error.hpp"

namespace plumbline {
namespace {

void describe_scanner(Schema& schema, const std::string& section, const std::string& model,
                      ScannerSettings& scanner) {
  schema.number(section + ".range", scanner.range, {0.5, 80}, "m",
                "The farthest return. The defaults are those of the " + model + ".");
  schema.number(section + ".view", scanner.view, {0.1, 6.2832}, "rad", "From the first beam to the last.");
  schema.integer(section + ".beams", scanner.beams, {10, 10000}, "In each scan.");
  schema.number(section + ".rate", scanner.rate, {0.1, 100}, "Hz", "Scans each second.");
  schema.number(section + ".near_sigma", scanner.near_sigma, {0, 1}, "m", "Noise of a near return.");
  schema.number(section + ".far_from", scanner.far_from, {0, 80}, "m", "Where far begins.");
  schema.number(section + ".far_sigma", scanner.far_sigma, {0, 1}, "m", "Noise of a far return.");
}

}  // namespace

Course::Course(const std::vector<double>& corners) {
  if (corners.size() < 6 || corners.size() % 2 != 0)
    throw InputError("'course.corners' must give x and y for three or more corners.");
  for (size_t i = 0; i < corners.size(); i += 2) corners_.emplace_back(corners[i], corners[i + 1]);
  corners_.push_back(corners_.front());
  for (size_t i = 1; i < corners_.size(); ++i)
    ends_.push_back((ends_.empty() ? 0 : ends_.back()) + (corners_[i] - corners_[i - 1]).norm());
  if (length() < 1 || length() > 2000)
    throw InputError("'course.corners' must make a course from 1 m long to the limit of 2000 m.");
}

PlanarPose Course::at(double distance) const {
  distance -= length() * std::floor(distance / length());
  const size_t side = std::upper_bound(ends_.begin(), ends_.end() - 1, distance) - ends_.begin();
  const Vector2 direction = (corners_[side + 1] - corners_[side]).normalized();
  const Vector2 place = corners_[side + 1] - (ends_[side] - distance) * direction;
  return {place.x(), place.y(), std::atan2(direction.y(), direction.x())};
}

void SlamSettings::describe(Schema& schema) {
  schema.choice("fixed_sensors", sensors, {"unknown", "known", "none"},
                "Whether the fixed scanners' poses must be found, are given, or go unused.");
  schema.choice("rule", filter.rule, {"best", "paper"},
                "How a fixed scanner's grid counts: a full match and smoothing, or the paper's two points.");
  schema.color_choices({Color::kBlue, Color::kOrange});
  schema.integer("particles", filter.particles, {1, 2000}, "In the filter.");
  schema.text("plan", plan,
              "The building: a shipped name, or a map_server YAML file. The filter never sees it.");
  schema.numbers("course.corners", corners, {-1e4, 1e4}, "m",
                 "x and y of each corner of the closed course, which starts at the first.");
  schema.number("course.laps", laps, {0.01, 20}, "", "Times round.");
  schema.integer("course.walkers", walkers, {0, 100}, "People who walk the course, beside the robot's way.");
  schema.number("course.walking_speed", walking_speed, {0, 3}, "m/s", "Their mean speed.");
  schema.number("filter.resolution", filter.resolution, {0.01, 1}, "m", "Size of a cell.");
  schema.number("filter.update_distance", filter.update_distance, {0.01, 2}, "m",
                "The filter updates after this much travel,");
  schema.number("filter.update_turn", filter.update_turn, {0.01, 2}, "rad", "or this much turning.");
  schema.number("filter.delay", estimate_delay, {0, 10}, "s",
                "An estimate reaches the robot this late, and is carried forward by odometry.");
  describe_scanner(schema, "robot_scanner", "UTM-30LX", robot_scanner);
  describe_scanner(schema, "fixed_scanner", "URG-04LX", fixed_scanner);
  schema.numbers("fixed_scanner.poses", scanner_poses, {-1e4, 1e4}, "m, m, rad", "x, y and yaw of each.");
  schema.number("fixed_scanner.sighting_position_sigma", sighting_position_sigma, {0, 2}, "m",
                "Error of the robot's first measurement of one.");
  schema.number("fixed_scanner.sighting_heading_sigma", sighting_heading_sigma, {0, 1}, "rad",
                "The same for its heading.");
  testbed.describe(schema);
}

void SlamSettings::prepare(const std::filesystem::path& folder) {
  if (scanner_poses.size() % 3 != 0)
    throw InputError("'fixed_scanner.poses' must give x, y and yaw for each scanner.");
  testbed.prepare(folder);
  testbed.require_wheels();
  for (const Amount& rate : {key_amount("robot_scanner.rate", robot_scanner.rate),
                             key_amount("fixed_scanner.rate", fixed_scanner.rate)})
    warn_above(testbed.warnings, rate, key_amount("rate", testbed.simulator.rate), "Hz");
  course.emplace(corners);
  OccupancyGrid building = read_map(resolve_file(kFloorPlans, folder, plan));
  walls.emplace(building, 2);
  const Outline outline(testbed.robot);
  for (int i = 0; i < 10 * course->length(); ++i) {
    if (walls->touch(outline, course->at(i / 10.0)))
      throw InputError("'course.corners' leads through a wall of the plan. Move the corners.");
  }
  stage = stage_over(building);
  std::ranges::replace(building.cells, OccupancyGrid::kUnknown, OccupancyGrid::kFree);
  Layer floor_plan = *map_layer("plan of the building", building, Color::kGrey);
  floor_plan.window_only = true;
  scenery = {std::make_shared<Layer>(std::move(floor_plan)), walls_layer(*walls)};
}

}  // namespace plumbline
