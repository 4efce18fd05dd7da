#pragma once

#include <functional>

#include "io/text/table_reader.hpp"

namespace plumbline {

/// Enough to see what a column holds, and too few to slow the reading.
inline constexpr size_t kSampleRows = 100;

/// Some rows from all over a table, to see what its columns can be.
class TableSample {
 public:
  explicit TableSample(const TableReader& table);

  /// The columns that hold numbers or dates, rather than words or nothing.
  [[nodiscard]] const std::vector<int>& numeric() const { return numeric_; }
  /// Whether a column of words has more than one.
  [[nodiscard]] bool has_several_words(int column) const { return several_words_[column]; }
  [[nodiscard]] double largest(int column) const;
  [[nodiscard]] bool is_whole(int column) const;
  /// Whether it goes up as stamps do, with a step back now and then.
  [[nodiscard]] bool rises(int column) const;
  /// Whether two columns are seconds and nanoseconds, as ROS writes a stamp.
  [[nodiscard]] bool has_split_stamp(int seconds, int nanoseconds) const;
  /// Whether these columns pass a test in all but a few rows. Rows where they are missing or all zero do not
  /// count, and nothing comes back if there are no others.
  [[nodiscard]] std::optional<bool> mostly(const std::vector<int>& columns,
                                           const std::function<bool(const double*)>& test) const;

 private:
  [[nodiscard]] std::vector<double> known(int column) const;

  std::vector<std::vector<double>> columns_;  ///< NaN where a field is no number.
  std::vector<int> numeric_;
  std::vector<bool> several_words_;
};

}  // namespace plumbline
