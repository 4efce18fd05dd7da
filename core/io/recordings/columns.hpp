#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/text/table_reader.hpp"
#include "plumbline/files.hpp"

namespace plumbline {

/// The columns that a header names as time, position and quaternion.
struct NamedColumns {
  std::optional<int> stamp;
  std::optional<TimeUnit> time_unit;
  std::vector<int> position;    ///< x y z, or empty.
  std::vector<int> quaternion;  ///< x y z w, or empty.
  double metres_per_unit = 1;
  /// The column that counts nanoseconds, where a stamp comes in two parts as ROS 2 writes it.
  std::optional<int> nanoseconds;
};

NamedColumns find_named_columns(const std::vector<std::string>& header);

/// Collects a table's stamps and brings them to nanoseconds once their unit is clear.
class StampColumn {
 public:
  void add(long double stamp) { stamps_.push_back(stamp); }

  /// Without a unit, it follows from the stamps' size and spacing; a guess adds a warning.
  std::vector<std::int64_t> to_nanoseconds(const Text& text, std::optional<TimeUnit> unit,
                                           std::vector<std::string>& warnings) const;

 private:
  std::vector<long double> stamps_;
};

double to_seconds(std::int64_t nanoseconds);

}  // namespace plumbline
