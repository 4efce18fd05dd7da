#pragma once

#include "pose_layout.hpp"
#include "table_sample.hpp"

namespace plumbline {

/// A full turn and a little. An angle past this is in degrees, unless it is a heading that was never wrapped.
inline constexpr double kMostRadians = 6.5;

/// The ways in which a table's columns can be read: at least one, the likelier first.
struct ColumnReadings {
  std::vector<PoseLayout> layouts;
  /// The first is what the header or custom says, and holds unless another recording speaks against it.
  bool first_is_usual = false;
  std::string doubt = "no header names its columns";  ///< Why there are several.
};

/// What the header says, or without one, what the numbers allow.
ColumnReadings possible_readings(const Text& text, const TableReader& table);
/// The one that a user spelled out. Fails if it does not suit the table.
ColumnReadings given_reading(const Text& text, const TableReader& table, const std::string& columns);

/// What the numbers allow; perhaps nothing.
ColumnReadings unnamed_readings(const TableReader& table, const TableSample& sample);
/// The customary layout of a table of this width: TUM's, KITTI's or EuRoC's. The table has seven columns or
/// more.
PoseLayout customary_layout(const TableReader& table);
/// Whether a layout's rotations look like rotations of its form and unit.
bool suits(const PoseLayout& layout, const TableSample& sample);
/// Every form of rotation that suits three columns, with the stamp and position of `base`.
std::vector<PoseLayout> three_angle_layouts(const PoseLayout& base, const std::vector<int>& columns,
                                            const TableSample& sample);

}  // namespace plumbline
