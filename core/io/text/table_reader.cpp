#include "table_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "numbers.hpp"

namespace plumbline {
namespace {

bool is_missing(std::string_view field) {
  const std::string word = lowercase(field);
  return word.empty() || word == "na" || word == "n/a" || word == "#n/a" || word == "null" || word == "none";
}

/// A row starts with a number, or holds mostly numbers; a title or a header does not.
bool looks_like_data(const std::vector<std::string_view>& fields) {
  const auto numbers =
      std::ranges::count_if(fields, [](auto field) { return parse_stamp(field).has_value(); });
  const auto filled = std::ranges::count_if(fields, [](auto field) { return !field.empty(); });
  return 2 * numbers > filled || numbers >= 7 || (filled > 0 && parse_stamp(fields[0]));
}

/// A title may hold numbers too, such as a date or a row count. Unlike a row, it has words or a single field,
/// and is not followed by a row of its own width.
bool is_title(const std::vector<std::string_view>& fields, LineReader lines) {
  const auto width = [](const auto& row) {
    return std::ranges::count_if(row, [](auto field) { return !field.empty(); });
  };
  const bool has_words =
      std::ranges::any_of(fields, [](auto field) { return !parse_stamp(field) && !is_missing(field); });
  if ((!has_words && width(fields) > 1) || !lines.next()) return false;
  std::vector<std::string_view> next;
  split_fields(lines.line(), detect_separator(lines.line()), next);
  return !looks_like_data(next) ? has_words : next.size() != fields.size() && width(next) != width(fields);
}

bool is_unit(const std::string& field) {
  constexpr std::array kUnits{"", "-", "s", "ms", "us", "ns", "m", "cm", "mm", "rad", "deg", "unit", "units"};
  return field.starts_with('[') || field.starts_with('(') ||
         std::ranges::find(kUnits, lowercase(field)) != kUnits.end();
}

size_t decimals(std::string_view field) {
  const size_t point = field.find_first_of(".,");
  return point == std::string_view::npos ? 0 : field.size() - point - 1;
}

/// The end of the field that starts at `start`.
size_t field_end(std::string_view line, size_t start, char separator) {
  bool quoted = false;
  size_t end = start;
  for (; end < line.size(); ++end) {
    if (line[end] == '"') quoted = !quoted;
    if (quoted || !(line[end] == separator || (separator == ' ' && line[end] == '\t'))) continue;
    const bool inside_date =
        separator == ' ' && end - start == 10 && line[start + 4] == '-' && line[start + 7] == '-';
    if (!inside_date) break;
  }
  return end;
}

}  // namespace

bool is_comment(std::string_view line) {
  line = trim(line);
  return line.starts_with('#') || line.starts_with('%') || line.starts_with("//") || line.starts_with("\"#");
}

char detect_separator(std::string_view line) {
  line = trim(line);
  std::vector<std::string_view> fields;
  char best = ' ';
  std::ptrdiff_t most = 0;
  // The right separator leaves the most numbers, less the fields that it garbles.
  for (const char separator : {';', '\t', '|', ' ', ','}) {
    if (separator != ' ' && line.find(separator) == std::string_view::npos) continue;
    split_fields(line, separator, fields);
    std::ptrdiff_t score = 0;
    for (const auto field : fields)
      score += field.find_first_of(";\t|") != std::string_view::npos ? -2 : parse_stamp(field) ? 1 : 0;
    // Commas between digits are decimal commas when blanks already part the line into numbers.
    if (separator == ',' && best != ',' && most >= 3 && line.find('.') == std::string_view::npos &&
        line.find(", ") == std::string_view::npos)
      break;
    if (score > most) {
      best = separator;
      most = score;
    }
  }
  return best;
}

void split_fields(std::string_view line, char separator, std::vector<std::string_view>& fields) {
  fields.clear();
  for (size_t start = 0; start <= line.size();) {
    const size_t end = field_end(line, start, separator);
    std::string_view field = trim(line.substr(start, end - start));
    start = end + 1;
    if (separator == ' ' && field.empty()) continue;
    if (field.size() >= 2 && field.front() == '"' && field.back() == '"')
      field = trim(field.substr(1, field.size() - 2));
    fields.push_back(field);
  }
}

TableReader::TableReader(const Text& text) : text_(&text), lines_(text) {
  std::vector<std::string_view> above;
  for (LineReader lines(text); lines.next(); lines_ = lines) {
    if (!is_comment(lines.line())) {
      separator_ = detect_separator(lines.line());
      split_fields(lines.line(), separator_, fields_);
      if (looks_like_data(fields_) && !is_title(fields_, lines)) {
        while (fields_.back().empty()) fields_.pop_back();
        width_ = fields_.size();
        break;
      }
    }
    if (above.size() == 1000) above.erase(above.begin());
    above.push_back(lines.line());
  }
  // Such rows have twice the columns, all whole numbers, and nothing says which commas are which.
  if (separator_ == ',' && width_ > 13 && text.content.find('.') == std::string::npos) {
    text.fail(0,
              "the rows seem to have decimal commas and also commas between the fields. Save them with "
              "semicolons or decimal points.");
  }
  if (width_ == 0) text.fail(0, "there are no data rows. Expected one row of numbers per line.");
  std::vector<std::string> units;
  for (auto line = above.rbegin(); line != above.rend() && header_.empty(); ++line) {
    adopt_header(*line);
    if (!header_.empty() && std::ranges::all_of(header_, is_unit)) units = std::exchange(header_, {});
  }
  for (size_t i = 0; i < std::min(units.size(), header_.size()); ++i) header_[i] += " [" + units[i] + "]";
}

void TableReader::adopt_header(std::string_view line) {
  std::string_view names = line;
  if (is_comment(line)) names = line.substr(std::min(line.find_first_not_of("#%/ \t"), line.size()));
  for (const char separator : {separator_, ',', ';', '\t', ' '}) {
    split_fields(names, separator, fields_);
    while (!fields_.empty() && fields_.back().empty()) fields_.pop_back();
    // Units written apart from their names, as in "t [s] x [m]", are not columns.
    if (separator == ' ')
      std::erase_if(fields_, [](auto name) { return name.starts_with('[') || name.starts_with('('); });
    const bool wider =
        fields_.size() > width_ && separator == separator_ && separator != ' ' && !is_comment(line);
    if ((fields_.size() != width_ && !wider) || looks_like_data(fields_)) continue;
    header_.assign(fields_.begin(), fields_.end());
    header_line_ = line;
    return;
  }
}

bool TableReader::advance(LineReader& lines, std::vector<std::string_view>& fields) const {
  while (lines.next()) {
    if (is_comment(lines.line()) || lines.line() == header_line_) continue;
    split_fields(lines.line(), separator_, fields);
    while (fields.size() > width_ && fields.back().empty()) fields.pop_back();
    if (!std::ranges::all_of(fields, &std::string_view::empty)) return true;
  }
  return false;
}

bool TableReader::starts_with_counter() const {
  LineReader lines = lines_;
  std::vector<std::string_view> fields;
  double first = 0;
  for (int row = 0; row < 20 && advance(lines, fields); ++row) {
    const double count = parse_number(fields[0]).value_or(-1);
    if (row == 0) first = count;
    if ((first != 0 && first != 1) || count != first + row || decimals(fields[0]) > 0) return false;
  }
  return true;
}

std::vector<std::vector<std::string_view>> TableReader::sample(size_t count) const {
  const auto stride = static_cast<std::ptrdiff_t>(text_->content.size() / count);
  std::vector<std::vector<std::string_view>> rows;
  std::vector<std::string_view> fields;
  for (LineReader lines = lines_; advance(lines, fields);) {
    if (fields.size() >= width_) rows.push_back(fields);
    const char* const start = lines.line().data();
    while (lines.line().data() - start + std::ssize(lines.line()) < stride) {
      if (!lines.next()) return rows;
    }
  }
  return rows;
}

bool TableReader::is_cut_short(std::span<const int> columns) const {
  if (rows_ == 0 || !lines_.is_last()) return false;
  if (fields_.size() < width_) return true;
  const int last = static_cast<int>(fields_.size()) - 1;
  if (!lines_.is_unterminated() || std::ranges::find(columns, last) == columns.end()) return false;
  const std::string_view field = fields_.back();
  const bool half_a_number =
      !parse_number(field) && field.find_first_not_of("\"+-.0123456789eE") == std::string_view::npos;
  return half_a_number || (rows_ >= 3 && last_field_decimals_ && decimals(field) < *last_field_decimals_);
}

void TableReader::reject_field(int column) const {
  const std::string name = header_.empty() ? "" : fmt::format(" ({})", quote(header_[column]));
  const bool is_date = std::ranges::count(fields_[column], '/') == 2 ||
                       std::ranges::count(fields_[column], '.') >= 2 ||
                       std::ranges::count(fields_[column], ':') > 0;
  fail(fmt::format(
      "column {}{} holds {}, which is not a usable number. {}", column + 1, name, quote(fields_[column]),
      is_date ? "Write numbers without thousands marks, and dates in ISO 8601, as in 2024-02-01T10:00:00.5."
              : "Mend or delete the row."));
}

bool TableReader::next(std::span<const int> columns, std::optional<int> stamp_column) {
  while (advance(lines_, fields_)) {
    if (is_cut_short(columns)) {
      cut_short_ = true;
      return false;
    }
    if (fields_.size() < width_ || fields_.size() > std::max(width_, header_.size())) {
      fail(fmt::format("the row has {} fields where the first has {}. Mend or delete the row.",
                       fields_.size(), width_));
    }
    if (rows_ + missing_ >= limits::kRows) {
      fail(fmt::format("the file has more than the limit of {} rows. Use a part of it.", limits::kRows));
    }
    const auto check = [&](int column, auto parse) {
      const std::string_view field = column < std::ssize(fields_) ? fields_[column] : "";
      const auto number = parse(field);
      if (!number && !is_missing(field)) reject_field(column);
      return number.value_or(NAN);
    };
    values_.clear();
    for (const int column : columns) {
      values_.push_back(check(column, parse_number));
      if (std::isfinite(values_.back()) && std::abs(values_.back()) > limits::kCoordinate)
        reject_field(column);
    }
    if (stamp_column) stamp_ = check(*stamp_column, parse_stamp);
    if (!std::isfinite(stamp_) ||
        !std::ranges::all_of(values_, [](double value) { return std::isfinite(value); })) {
      ++missing_;
      continue;
    }
    if (rows_++ == 0) last_field_decimals_ = decimals(fields_.back());
    if (last_field_decimals_ != decimals(fields_.back())) last_field_decimals_.reset();
    return true;
  }
  return false;
}

std::vector<std::string> TableReader::finish() const {
  if (rows_ == 0)
    text_->fail(0, "there are no data rows: every row has a missing value. Check the recording.");
  std::vector<std::string> warnings;
  if (missing_ > 0) {
    warnings.push_back(fmt::format("{}: skipped {} row{} with NaN or missing values (lost tracking).",
                                   text_->name, missing_, missing_ == 1 ? "" : "s"));
  }
  if (cut_short_) warnings.push_back(fmt::format("{}: skipped 1 last line that was cut short.", text_->name));
  return warnings;
}

}  // namespace plumbline
