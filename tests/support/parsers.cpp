#include "parsers.hpp"

#include <fmt/format.h>

#include "bag_text.hpp"
#include "io/maps/map_file.hpp"
#include "io/recordings/calibration_file.hpp"
#include "io/recordings/carmen_log.hpp"
#include "io/recordings/recordings.hpp"
#include "io/recordings/scanners_file.hpp"
#include "io/robots/urdf_reader.hpp"

namespace plumbline {
namespace {

RobotModel neck() {
  const Joint yaw{.name = "head_yaw", .kind = Joint::Kind::kRevolute, .lower = -2, .upper = 2};
  const Joint pitch{.name = "head_pitch",
                    .kind = Joint::Kind::kRevolute,
                    .axis = Vector3::UnitY(),
                    .lower = -1,
                    .upper = 1};
  return {.links = {{"base"}, {"neck", 0, yaw}, {"head", 1, pitch}}, .head = 2, .chain = {1, 2}};
}

std::string shown(const PoseLog& log) { return format_poses(log.poses, log.stamps_ns); }

/// Scenarios, studies and a sweep's settings are such lists of keys.
std::string keys_of(const KeyFile& file) {
  std::string text;
  for (const KeyEntry& entry : file.entries())
    text += fmt::format("{}={}\n", entry.key, fmt::join(entry.values, ","));
  return text;
}

std::string scans_of(const LaserLog& log) {
  std::string text;
  for (const LaserRow& row : log.rows) text += carmen_row(row.scan, row.odom_from_foot);
  return text;
}

}  // namespace

std::string parse_as(const std::string& parser, std::string bytes) {
  if (parser == "image") return fmt::format("{}", fmt::join(decode_image("input", bytes).shades, " "));
  if (parser == "bag") return fmt::format("{}", fmt::join(bag_text(bytes).messages, "\n"));
  if (parser == "rosbag2") return listed_parts(bytes);
  Text text = decode_text("input", std::move(bytes));
  if (parser == "poses") return shown(parse_poses(text));
  if (parser == "floor") return format_floor_readings(parse_floor_readings(text).readings);
  if (parser == "joints") return shown(parse_joint_log(text, neck()));
  if (parser == "laser") return scans_of(parse_carmen_log(text));
  if (parser == "urdf") return parse_urdf(text).name;
  const KeyFile file(std::move(text));
  if (parser == "keys") return keys_of(file);
  if (parser == "calibration") return calibration_json(parse_calibration(file));
  if (parser == "scanners") return scanners_yaml(parse_scanners(file));
  if (parser != "map") throw std::invalid_argument("There is no parser named " + parser);
  const OutputFiles files = map_files(to_grid(file, {4, 1, {0, 100, 205, 254}}), "map");
  return files[0].content + files[1].content;
}

}  // namespace plumbline
