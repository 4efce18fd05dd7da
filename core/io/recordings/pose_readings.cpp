#include "pose_readings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

bool has_three_angles(const PoseLayout& layout) {
  return layout.form == RotationForm::kVector || layout.form == RotationForm::kAngles;
}

/// Makers use the same names for different angles, and seldom state the unit.
ColumnReadings named_angle_readings(const PoseLayout& layout, const Words& header,
                                    const TableSample& sample) {
  const Words words = words_of(header[layout.rotation[0]]);
  const bool states_unit = angle_unit_of(words).has_value();
  const bool states_form = layout.form == RotationForm::kVector
                               ? has_any(words, {"rvec", "rotvec"})
                               : !has_any(words, {"a"});  // KUKA's a turns about z, and Mitsubishi's about x.
  ColumnReadings readings{.doubt = "its header does not say which angles it holds, or in which unit"};
  PoseLayout in_degrees = layout;
  in_degrees.radians_per_unit = kDegree;
  const bool named_in_radians = layout.radians_per_unit == 1;
  const bool is_large =
      std::ranges::any_of(layout.rotation, [&](int at) { return sample.largest(at) > kMostRadians; });
  // A large heading is in degrees or was never wrapped, and an iiwa's small a, b and c are in radians.
  const bool unit_is_plain = states_unit || is_large != named_in_radians;
  // Makers whose rx is in degrees mostly mean an angle by it.
  readings.first_is_usual = unit_is_plain && (layout.form != RotationForm::kVector || named_in_radians);
  if (unit_is_plain || !named_in_radians || suits(layout, sample)) readings.layouts.push_back(layout);
  if (states_form) {
    if (!unit_is_plain && named_in_radians) readings.layouts.push_back(in_degrees);
    return readings;
  }
  for (const PoseLayout& other : three_angle_layouts(layout, layout.rotation, sample)) {
    const bool same_unit = other.radians_per_unit == layout.radians_per_unit;
    const bool is_same = same_unit && other.form == layout.form && other.rotation == layout.rotation &&
                         (other.form == RotationForm::kVector || other.axes == layout.axes);
    if (!is_same && (same_unit || !states_unit)) readings.layouts.push_back(other);
  }
  return readings;
}

/// Three names such as rx, ry, rz or a, b, c may be a quaternion's, whose fourth has a name that we do not
/// know.
bool are_in_quaternion(const PoseLayout& named, const TableReader& table, const TableSample& sample) {
  return std::ranges::any_of(unnamed_readings(table, sample).layouts, [&](const PoseLayout& other) {
    return other.form == RotationForm::kQuaternion && other.named.position == named.named.position &&
           std::ranges::count(other.rotation, named.rotation[0]) > 0;
  });
}

/// A stamp that has no name of a time stands just before the pose.
void adopt_unnamed_stamp(const TableReader& table, const TableSample& sample, PoseLayout& layout) {
  const int before = std::ranges::min(layout.value_columns()) - 1;
  if (!layout.named.stamp && std::ranges::count(sample.numeric(), before) > 0 && !table.starts_with_counter())
    layout.named.stamp = before;
}

/// `ros2 topic echo --csv` names the frames after the stamp. /tf mixes those of many bodies.
void require_one_body(const Text& text, const PoseLayout& layout, const TableSample& sample) {
  if (!layout.named.nanoseconds) return;
  const int first_value = std::ranges::min(layout.value_columns());
  for (int column = *layout.named.nanoseconds + 1; column < first_value; ++column) {
    if (!sample.has_several_words(column)) continue;
    text.fail(0, fmt::format("column {} names several frames, so the rows are not one body's poses. Keep the "
                             "rows of one pair of frames, or name the columns in a header.",
                             column + 1));
  }
}

}  // namespace

ColumnReadings possible_readings(const Text& text, const TableReader& table) {
  std::optional<PoseLayout> named = layout_named_by(table.header());
  if (named && named->named.stamp && named->form == RotationForm::kQuaternion) return {{*named}};
  const TableSample sample(table);
  if (named) {
    adopt_unnamed_stamp(table, sample, *named);
    if (named->form == RotationForm::kQuaternion) return {{*named}};
    // Direct3D and Unity number a matrix's entries the other way round, which its last row shows.
    if (named->form == RotationForm::kMatrix && suits(*named, sample)) return {{*named}};
    if (has_three_angles(*named) && !are_in_quaternion(*named, table, sample)) {
      ColumnReadings readings = named_angle_readings(*named, table.header(), sample);
      if (!readings.layouts.empty()) return readings;
    }
  }
  const bool has_yaw = std::ranges::any_of(
      table.header(), [](const auto& name) { return lowercase(name).starts_with("yaw"); });
  ColumnReadings readings = has_yaw ? ColumnReadings{} : unnamed_readings(table, sample);
  if (!readings.layouts.empty()) {
    require_one_body(text, readings.layouts[0], sample);
    return readings;
  }
  if (table.width() < 7 || has_yaw) {
    text.fail(
        0, fmt::format("cannot find a position and a quaternion, a matrix or three angles in its {} columns. "
                       "Write rows of 't x y z qx qy qz qw', or name the columns in a header.",
                       table.width()));
  }
  return {{customary_layout(table)}};  // Reading it names the line that is at fault.
}

ColumnReadings given_reading(const Text& text, const TableReader& table, const std::string& columns) {
  std::vector<std::string_view> fields;
  split_fields(columns, columns.find(',') == std::string::npos ? ' ' : ',', fields);
  Words names(fields.begin(), fields.end());
  const bool is_open = !names.empty() && names.back() == "...";
  if (is_open) names.pop_back();
  const size_t width = std::max(table.width(), table.header().size());
  if (names.size() > width || (names.size() < table.width() && !is_open)) {
    text.fail(0,
              fmt::format("{} names {} columns, but the rows have {}. Write _ for a column to pass over, and "
                          "end with ... to pass over the rest.",
                          quote(columns), names.size(), table.width()));
  }
  const std::optional<PoseLayout> layout = layout_named_by(names);
  if (!layout) {
    text.fail(0, fmt::format("{} does not name a whole pose. Give x,y,z and one of qx,qy,qz,qw; rx,ry,rz; "
                             "roll,pitch,yaw; a,b,c; w,p,r; or r11 to r33.",
                             quote(columns)));
  }
  const std::vector<int> used = layout->value_columns();
  for (int i = 0; i < std::ssize(names); ++i) {
    if (names[i] == "_" || i == layout->named.stamp || i == layout->named.nanoseconds ||
        std::ranges::count(used, i) > 0)
      continue;
    // A misspelt stamp would silently leave the rows without one.
    if (!layout->named.stamp) {
      text.fail(0, fmt::format(
                       "the column name {} means nothing here. Write t for the stamp, or _ to pass over it.",
                       quote(names[i])));
    }
  }
  if (has_three_angles(*layout) && layout->radians_per_unit == 1 &&
      !angle_unit_of(words_of(names[layout->rotation[0]])) && !suits(*layout, TableSample(table))) {
    text.fail(
        0, fmt::format("the angles are too large for radians. If they are degrees, add [deg] to their names, "
                       "as in {}[deg].",
                       names[layout->rotation[0]]));
  }
  return {{*layout}};
}

}  // namespace plumbline
