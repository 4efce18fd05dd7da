#include <fmt/format.h>

#include <algorithm>

#include "columns.hpp"
#include "io/bags/bag_sources.hpp"
#include "io/text/numbers.hpp"
#include "joint_limits.hpp"
#include "joint_rows.hpp"
#include "row_shapes.hpp"
#include "table_sample.hpp"

namespace plumbline {
namespace {

/// How far past its limits a joint may read, in rad or m, before its unit must be wrong.
constexpr double kBeyondLimits = 1;

/// A name without its case, its spacing or a unit in brackets.
std::string bare_name(const std::string& name) {
  std::string bare = lowercase(name.substr(0, name.find_first_of("[(")));
  std::erase_if(
      bare, [](char letter) { return letter == ' ' || letter == '_' || letter == '-' || letter == '\''; });
  return bare;
}

/// The column with a joint's name, or else with its name and a unit, as in "lift_mm".
Words::const_iterator find_joint(const Words& header, const std::string& joint) {
  const std::string wanted = bare_name(joint);
  const auto exact = std::ranges::find(header, wanted, bare_name);
  if (exact != header.end()) return exact;
  return std::ranges::find_if(header, [&](const std::string& name) {
    const std::string bare = bare_name(name);
    if (!bare.starts_with(wanted)) return false;
    const Words rest{bare.substr(wanted.size())};
    return length_unit_of(rest) || angle_unit_of(rest);
  });
}

/// `ros2 topic echo --csv` writes a JointState as sec, nanosec, the frame, the names, then their positions.
Words echoed_header(const Text& text, const TableReader& table) {
  constexpr std::ptrdiff_t kFirstName = 3;
  const auto rows = table.sample(kSampleRows);
  const auto names_in = [&](const std::vector<std::string_view>& row) {
    const auto first = row.begin() + std::min(kFirstName, std::ssize(row));
    return Words(first,
                 std::find_if(first, row.end(), [](auto field) { return parse_number(field).has_value(); }));
  };
  const Words names = rows.empty() ? Words{} : names_in(rows[0]);
  if (names.empty() || kFirstName + 2 * names.size() > table.width()) return {};
  if (std::ranges::any_of(rows, [&](const auto& row) { return names_in(row) != names; }))
    text.fail(0, "the rows list different joints, or in different orders. Keep the rows of one publisher.");
  Words header{"sec", "nanosec"};
  header.resize(kFirstName + names.size());
  header.insert(header.end(), names.begin(), names.end());
  return header;
}

/// The file's own header, or the one that its rows imply.
Words header_of(const Text& text, const TableReader& table, const RobotModel& robot) {
  if (!table.header().empty()) return table.header();
  if (Words echoed = echoed_header(text, table); !echoed.empty()) return echoed;
  const int count = static_cast<int>(robot.chain.size());
  Words header{"t"};
  if (table.width() == robot.chain.size() + 2) {
    const TableSample sample(table);
    if (sample.has_split_stamp(0, 1))
      header = {"sec", "nanosec"};
    else if (table.starts_with_counter() && sample.rises(1))
      header = {"", "t"};
  }
  if (table.width() != header.size() + count) {
    text.fail(0,
              fmt::format("expected a time and {} joint positions in each row. Name the columns in a header.",
                          count));
  }
  for (int joint = 0; joint < count; ++joint) header.push_back(robot.chain_joint(joint).name);
  return header;
}

/// Radians or metres in the unit that a column's name adds to its joint's.
double unit_of(const std::string& column, const Joint& joint) {
  Words words = words_of(column);
  for (const std::string& word : words_of(joint.name)) {
    if (const auto found = std::ranges::find(words, word); found != words.end()) words.erase(found);
  }
  return (joint.kind == Joint::Kind::kPrismatic ? length_unit_of(words) : angle_unit_of(words)).value_or(1);
}

void check_limits(const TableReader& table, const Joint& joint, double position) {
  const auto excess = beyond_limits(joint, position);
  if (!excess) return;
  const bool slides = joint.kind == Joint::Kind::kPrismatic;
  table.fail(fmt::format("{} If the column holds {}, add [{}] to its name.", *excess,
                         slides ? "millimetres" : "degrees", slides ? "mm" : "deg"));
}

}  // namespace

std::optional<std::string> beyond_limits(const Joint& joint, double position) {
  if (joint.kind == Joint::Kind::kContinuous ||
      (position >= joint.lower - kBeyondLimits && position <= joint.upper + kBeyondLimits))
    return std::nullopt;
  return fmt::format("{} is {:g}, far outside its limits of {:g} to {:g} {}.", quote(joint.name), position,
                     joint.lower, joint.upper, joint.kind == Joint::Kind::kPrismatic ? "m" : "rad");
}

namespace {

/// `positions`, if given, gets the joints of each pose.
PoseLog parse_rows(const Text& text, const RobotModel& robot, std::optional<TimeUnit> time_unit,
                   std::vector<JointVector>* positions) {
  const std::optional<Text> unwrapped = without_brackets(text);
  TableReader table(unwrapped ? *unwrapped : text);
  const Words header = header_of(text, table, robot);
  JointVector joints(robot.chain.size());
  JointVector unit(robot.chain.size());
  std::vector<int> columns;
  Words others = header;
  for (int i = 0; i < joints.size(); ++i) {
    const Joint& joint = robot.chain_joint(i);
    const auto found = find_joint(header, joint.name);
    if (found == header.end()) {
      text.fail(
          0, fmt::format("no column is named after the joint {}, which moves the head. Add or rename one.{}",
                         quote(joint.name), suggest(joint.name, header)));
    }
    columns.push_back(static_cast<int>(found - header.begin()));
    others[columns.back()].clear();
    unit[i] = unit_of(*found, joint);
  }
  const NamedColumns named = find_named_columns(others);
  if (!named.stamp && std::ranges::count(columns, 0) > 0)
    text.fail(0, "no column holds the time. Add one, named t.");
  PoseLog log;
  StampColumn stamps(named);
  columns = stamps.after(columns);
  while (table.next(columns, named.stamp.value_or(0))) {
    for (int i = 0; i < joints.size(); ++i) {
      joints[i] = unit[i] * table.value(i);
      check_limits(table, robot.chain_joint(i), joints[i]);
    }
    log.poses.push_back({0, robot.foot_from_head(joints)});
    if (positions != nullptr) positions->push_back(joints);
    stamps.add(table);
  }
  log.warnings = table.finish();
  log.stamps_ns = stamps.to_nanoseconds(text, time_unit, log.warnings);
  for (size_t i = 0; i < log.poses.size(); ++i) log.poses[i].time = to_seconds(log.stamps_ns[i]);
  return log;
}

}  // namespace

PoseLog parse_joint_log(const Text& text, const RobotModel& robot, std::optional<TimeUnit> time_unit) {
  return parse_rows(text, robot, time_unit, nullptr);
}

JointLog read_joint_rows(const std::filesystem::path& path, const RobotModel& robot) {
  std::vector<JointVector> positions;
  const auto bag = parse_bag_source(path.string());
  const PoseLog poses = bag ? joints_of(*open_bag(bag->path), bag->part, robot, &positions)
                            : parse_rows(read_text(path), robot, std::nullopt, &positions);
  JointLog log{.warnings = poses.warnings};
  for (size_t i = 0; i < positions.size(); ++i) log.rows.push_back({poses.poses[i].time, positions[i]});
  return log;
}

PoseLog read_joint_log(const std::filesystem::path& path, const RobotModel& robot,
                       std::optional<TimeUnit> time_unit) {
  if (is_bag_source(path.string())) return read_bag_joints(path.string(), robot);
  return parse_joint_log(read_text(path), robot, time_unit);
}

}  // namespace plumbline
