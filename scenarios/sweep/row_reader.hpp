#pragma once

#include <fstream>

#include "sweep_results.hpp"

namespace plumbline {

/// Reads a sweep's stored rows in order. A line counts only with its line end, and nothing counts from the
/// first damaged one on.
class RowReader {
 public:
  /// A missing file has no rows. Throws InputError if the header is another sweep's.
  RowReader(const SweepPlan& plan, std::filesystem::path path);

  /// Nothing once the sound rows are over.
  std::optional<Outcome> next();
  [[nodiscard]] size_t rows() const { return rows_; }
  /// Of the header and the rows read so far.
  [[nodiscard]] size_t bytes() const { return bytes_; }
  /// Where the reading met a damaged row, as a warning.
  [[nodiscard]] const std::optional<std::string>& damage() const { return damage_; }

 private:
  const SweepPlan& plan_;
  std::filesystem::path path_;
  std::ifstream stream_;
  size_t rows_ = 0;
  size_t bytes_ = 0;
  std::optional<std::string> damage_;
};

/// A file's first line without its end; empty if the file has no whole line.
std::string first_line(const std::filesystem::path& path);

}  // namespace plumbline
