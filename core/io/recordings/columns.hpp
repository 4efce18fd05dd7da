#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/text/table_reader.hpp"
#include "plumbline/files.hpp"

namespace plumbline {

using Words = std::vector<std::string>;

/// A column's name in lower-case words: "pose.Position_X [mm]" gives pose, position, x, mm; "rotW" and "qx"
/// give rot, w and q, x.
Words words_of(const std::string& name);
bool has_any(const Words& words, std::initializer_list<std::string_view> wanted);
/// Metres in the unit of length that a name states, if it does.
std::optional<double> length_unit_of(const Words& words);
/// Radians in the unit of angle that a name states, if it does.
std::optional<double> angle_unit_of(const Words& words);

/// The columns that a header names as time, position and rotation.
struct NamedColumns {
  std::optional<int> stamp;
  std::optional<TimeUnit> time_unit;
  std::vector<int> position;    ///< x y z, or empty.
  std::vector<int> quaternion;  ///< x y z w, or empty.
  double metres_per_unit = 1;
  /// The column that counts nanoseconds, where a stamp comes in two parts as ROS 2 writes it.
  std::optional<int> nanoseconds;
  bool ticks = false;                 ///< The stamp counts 100 ns.
  std::vector<int> rotation_by_axis;  ///< x y z of a rotation that has no w, or empty.
};

NamedColumns find_named_columns(const std::vector<std::string>& header);

/// Collects a table's stamps and brings them to nanoseconds once their unit is clear.
class StampColumn {
 public:
  StampColumn() = default;
  explicit StampColumn(const NamedColumns& named)
      : nanoseconds_(named.nanoseconds), unit_(named.time_unit), ticks_(named.ticks) {}

  /// The columns of a row's values, followed by any that the stamp needs besides its own.
  [[nodiscard]] std::vector<int> after(std::vector<int> columns);
  /// Takes the stamp of a row that was read with those columns.
  void add(const TableReader& table);

  /// Without a unit here or in the header, it follows from the stamps' size and spacing; a guess adds a
  /// warning.
  std::vector<std::int64_t> to_nanoseconds(const Text& text, std::optional<TimeUnit> unit,
                                           std::vector<std::string>& warnings) const;

 private:
  std::optional<int> nanoseconds_;
  std::optional<TimeUnit> unit_;
  bool ticks_ = false;
  size_t nanoseconds_at_ = 0;
  std::vector<long double> stamps_;
};

double to_seconds(std::int64_t nanoseconds);

}  // namespace plumbline
