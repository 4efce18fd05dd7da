#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "text.hpp"

namespace plumbline {

bool is_comment(std::string_view line);
/// The field separator that a line uses; a space stands for any run of blanks.
char detect_separator(std::string_view line);
/// A line's fields, trimmed and unquoted.
void split_fields(std::string_view line, char separator, std::vector<std::string_view>& fields);

/// Reads a table of numbers as people save one: any separator, decimal commas, quotes, titles, comments,
/// an optional header and empty rows. Every reader of rows is built on it.
class TableReader {
 public:
  explicit TableReader(const Text& text);

  /// The column names, or none if the file has no header.
  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  [[nodiscard]] size_t width() const { return width_; }
  /// Whether the first column counts 0, 1, 2, ... or 1, 2, 3, ...
  [[nodiscard]] bool starts_with_counter() const;
  /// The fields of about `count` rows, spread over the rest of the table.
  [[nodiscard]] std::vector<std::vector<std::string_view>> sample(size_t count) const;

  /// Moves to the next row and reads the given columns, and the stamp if the table has one. Rows with
  /// missing values and a last line cut short are skipped and counted.
  bool next(std::span<const int> columns, std::optional<int> stamp_column);
  [[nodiscard]] double value(size_t index) const { return values_[index]; }
  [[nodiscard]] long double stamp() const { return stamp_; }
  /// The rows so far, skipped ones included.
  [[nodiscard]] size_t rows_seen() const { return rows_ + missing_; }
  /// Counts the current row as one of lost tracking.
  void discard_row() {
    ++missing_;
    --rows_;
  }

  /// Warnings about skipped rows, after the last one. Fails if no row was usable.
  [[nodiscard]] std::vector<std::string> finish() const;
  [[noreturn]] void fail(std::string_view message) const { text_->fail(lines_.number(), message); }

 private:
  void adopt_header(std::string_view line);
  bool advance(LineReader& lines, std::vector<std::string_view>& fields) const;
  [[nodiscard]] bool is_cut_short(std::span<const int> columns) const;
  [[noreturn]] void reject_field(int column) const;

  const Text* text_;
  LineReader lines_;
  char separator_ = ' ';
  size_t width_ = 0;
  std::string_view header_line_;
  std::vector<std::string> header_;
  std::vector<std::string_view> fields_;
  std::vector<double> values_;
  long double stamp_ = 0;
  std::optional<size_t> last_field_decimals_;  ///< Set while every row's last field has had the same number.
  size_t rows_ = 0;
  size_t missing_ = 0;
  bool cut_short_ = false;
};

}  // namespace plumbline
