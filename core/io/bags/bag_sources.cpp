#include "bag_sources.hpp"

namespace plumbline {
namespace {

namespace fs = std::filesystem;

bool is_there(const fs::path& path) {
  std::error_code error;
  return fs::exists(path, error);
}

/// A pipe is never looked into, since that would take its first bytes.
bool is_stored_bag(const fs::path& path) {
  std::error_code error;
  return (fs::is_regular_file(path, error) || fs::is_directory(path, error)) && is_bag(path);
}

BagSource required_source(const std::string& source) {
  return parse_bag_source(source).value_or(BagSource{source, ""});
}

}  // namespace

std::optional<BagSource> parse_bag_source(const std::string& source) {
  if (is_there(source)) return is_stored_bag(source) ? std::optional(BagSource{source, ""}) : std::nullopt;
  std::optional<BagSource> stored;
  std::optional<BagSource> missing;  // Known by its extension, so that the error names the file alone.
  for (size_t colon = source.find(':'); colon != std::string::npos; colon = source.find(':', colon + 1)) {
    const BagSource split{source.substr(0, colon), source.substr(colon + 1)};
    if (is_stored_bag(split.path))
      stored = split;
    else if (!missing && !is_there(split.path) && is_bag(split.path))
      missing = split;
  }
  return stored ? stored : missing;
}

bool is_bag_source(const std::string& source) { return parse_bag_source(source).has_value(); }

PoseLog read_bag_poses(const std::string& source) {
  const auto [path, part] = required_source(source);
  return poses_of(*open_bag(path), part);
}

PoseLog read_bag_joints(const std::string& source, const RobotModel& robot) {
  const auto [path, part] = required_source(source);
  return joints_of(*open_bag(path), part, robot);
}

}  // namespace plumbline
