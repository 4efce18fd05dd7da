#include <fmt/format.h>

#include <algorithm>

#include "columns.hpp"
#include "geometry/rotation.hpp"
#include "recordings.hpp"

namespace plumbline {
namespace {

/// A name without its case, its spacing or a unit in brackets.
std::string bare_name(const std::string& name) {
  std::string bare = lowercase(name.substr(0, name.find_first_of("[(")));
  std::erase_if(
      bare, [](char letter) { return letter == ' ' || letter == '_' || letter == '-' || letter == '\''; });
  return bare;
}

std::vector<int> find_joint_columns(const Text& text, const TableReader& table, const RobotModel& robot) {
  const auto& header = table.header();
  const int count = static_cast<int>(robot.chain.size());
  std::vector<int> columns;
  for (int joint = 0; joint < count; ++joint) {
    const std::string& name = robot.chain_joint(joint).name;
    if (header.empty()) {
      if (table.width() != robot.chain.size() + 1) {
        text.fail(0, fmt::format(
                         "expected a time and {} joint positions in each row. Name the columns in a header.",
                         count));
      }
      columns.push_back(joint + 1);
      continue;
    }
    const auto found = std::ranges::find(header, bare_name(name), bare_name);
    if (found == header.end()) {
      text.fail(
          0, fmt::format("no column is named after the joint {}, which moves the head. Add or rename one.{}",
                         quote(name), suggest(name, header)));
    }
    columns.push_back(static_cast<int>(found - header.begin()));
  }
  return columns;
}

}  // namespace

PoseLog parse_joint_log(const Text& text, const RobotModel& robot, std::optional<TimeUnit> time_unit) {
  TableReader table(text);
  const NamedColumns named = find_named_columns(table.header());
  const std::vector<int> columns = find_joint_columns(text, table, robot);
  JointVector unit = JointVector::Ones(columns.size());
  for (size_t i = 0; i < columns.size() && !table.header().empty(); ++i) {
    const std::string name = lowercase(table.header()[columns[i]]);
    if (name.find("deg", name.find_first_of("[(")) != std::string::npos) unit[i] = kDegree;
  }
  PoseLog log;
  StampColumn stamps;
  JointVector joints(columns.size());
  while (table.next(columns, named.stamp.value_or(0))) {
    for (int i = 0; i < joints.size(); ++i) {
      joints[i] = unit[i] * table.value(i);
      const Joint& joint = robot.chain_joint(i);
      if (joint.kind == Joint::Kind::kRevolute &&
          (joints[i] < joint.lower - 1 || joints[i] > joint.upper + 1)) {
        table.fail(fmt::format(
            "{} is {:g}, far outside its limits of {:g} to {:g} rad. If the column holds degrees, "
            "add [deg] to its name.",
            quote(joint.name), joints[i], joint.lower, joint.upper));
      }
    }
    log.poses.push_back({0, robot.foot_from_head(joints)});
    stamps.add(table.stamp());
  }
  log.warnings = table.finish();
  log.stamps_ns = stamps.to_nanoseconds(text, time_unit ? time_unit : named.time_unit, log.warnings);
  for (size_t i = 0; i < log.poses.size(); ++i) log.poses[i].time = to_seconds(log.stamps_ns[i]);
  return log;
}

PoseLog read_joint_log(const std::filesystem::path& path, const RobotModel& robot,
                       std::optional<TimeUnit> time_unit) {
  return parse_joint_log(read_text(path), robot, time_unit);
}

}  // namespace plumbline
