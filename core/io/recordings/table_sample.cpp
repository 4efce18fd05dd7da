#include "table_sample.hpp"

#include <algorithm>
#include <cmath>

#include "io/text/numbers.hpp"

namespace plumbline {
namespace {

/// The share of rows that shows a pattern. The rest may be damaged, which reading them then reports.
constexpr double kMost = 0.75;
/// The share of steps that go up in a column of stamps.
constexpr double kMostSteps = 0.9;

}  // namespace

TableSample::TableSample(const TableReader& table) : columns_(table.width()), several_words_(table.width()) {
  const auto rows = table.sample(kSampleRows);
  for (int column = 0; column < std::ssize(columns_); ++column) {
    size_t numbers = 0;
    for (const auto& row : rows) {
      std::optional<double> number = parse_number(row[column]);
      if (!number) number = parse_stamp(row[column]);
      columns_[column].push_back(number.value_or(NAN));
      numbers += number ? 1 : 0;
      if (!number && row[column] != rows[0][column]) several_words_[column] = true;
    }
    if (numbers > 0) numeric_.push_back(column);
  }
}

std::vector<double> TableSample::known(int column) const {
  std::vector<double> values = column < std::ssize(columns_) ? columns_[column] : std::vector<double>{};
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  return values;
}

double TableSample::largest(int column) const {
  double size = 0;
  for (const double value : known(column)) size = std::max(size, std::abs(value));
  return size;
}

bool TableSample::is_whole(int column) const {
  return std::ranges::all_of(known(column),
                             [](double value) { return value >= 0 && value == std::floor(value); });
}

bool TableSample::rises(int column) const {
  const std::vector<double> values = known(column);
  if (values.size() < 2) return !values.empty();
  double up = 0;
  for (size_t i = 1; i < values.size(); ++i) up += values[i] >= values[i - 1] ? 1 : 0;
  return values.back() > values.front() && up >= kMostSteps * static_cast<double>(values.size() - 1);
}

bool TableSample::has_split_stamp(int seconds, int nanoseconds) const {
  if (!is_whole(seconds) || !is_whole(nanoseconds) || largest(nanoseconds) < 1e6 ||
      largest(nanoseconds) >= 1e9)
    return false;
  // Otherwise they may be an index and a stamp, unless the first is a date or stands still.
  const std::vector<double> whole = known(seconds);
  return !rises(nanoseconds) || largest(seconds) > 8e8 || std::ranges::adjacent_find(whole) != whole.end();
}

std::optional<bool> TableSample::mostly(const std::vector<int>& columns,
                                        const std::function<bool(const double*)>& test) const {
  if (std::ranges::max(columns) >= std::ssize(columns_)) return std::nullopt;
  double counted = 0;
  double passed = 0;
  std::vector<double> values(columns.size());
  for (size_t row = 0; row < columns_[0].size(); ++row) {
    std::ranges::transform(columns, values.begin(), [&](int column) { return columns_[column][row]; });
    if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); }) ||
        std::ranges::count(values, 0.0) == std::ssize(values))
      continue;
    ++counted;
    passed += test(values.data()) ? 1 : 0;
  }
  if (counted == 0) return std::nullopt;
  return passed >= kMost * counted;
}

}  // namespace plumbline
