#include <fmt/format.h>

#include "io/text/numbers.hpp"
#include "io/text/output_files.hpp"
#include "recordings.hpp"

namespace plumbline {

std::string format_poses(const Trajectory& poses, std::span<const std::int64_t> stamps_ns) {
  std::string text = "# t x y z qx qy qz qw\n";
  for (size_t i = 0; i < poses.size(); ++i) {
    const auto& [rotation, position] = poses[i].pose;
    text += stamps_ns.empty() ? fmt::format("{:.6f}", poses[i].time) : format_stamp(stamps_ns[i]);
    text += fmt::format(" {:.9f} {:.9f} {:.9f} {:.9f} {:.9f} {:.9f} {:.9f}\n", position.x(), position.y(),
                        position.z(), rotation.x(), rotation.y(), rotation.z(), rotation.w());
  }
  return text;
}

void write_poses(const std::filesystem::path& path, const Trajectory& poses) {
  write_file(path, format_poses(poses));
}

std::string format_floor_readings(const std::vector<FloorReading>& readings) {
  std::string text = "# t x y z\n";
  for (const auto& [time, point] : readings) {
    text += fmt::format("{:.6f} {:.9f} {:.9f} {:.9f}\n", time, point.x(), point.y(), point.z());
  }
  return text;
}

std::string format_joint_log(const RobotModel& robot, const std::vector<StampedJoints>& rows) {
  std::string text = "t";
  for (const int link : robot.chain) text += "," + csv_text(robot.links[link].joint.name);
  for (const auto& [time, joints] : rows) {
    text += fmt::format("\n{:.6f}", time);
    for (const double position : joints) text += fmt::format(",{:.9f}", position);
  }
  return text + "\n";
}

std::string csv_text(std::string_view text) {
  const bool formula = text.find_first_of("=+-@\t\r") == 0 && !parse_number(text);
  std::string field = formula ? "'" : "";
  for (const char letter : text) {
    if (letter == '"') field += '"';
    field += letter == '\n' || letter == '\r' ? ' ' : letter;
  }
  return field.find_first_of(",\";") == std::string::npos ? field : '"' + field + '"';
}

}  // namespace plumbline
