#include "sweep_plan.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/text/numbers.hpp"
#include "plumbline/error.hpp"

namespace plumbline {
namespace {

/// Splits at the commas outside brackets, so that vectors can be values.
std::vector<std::string> split_values(std::string_view text) {
  std::vector<std::string> values{""};
  int depth = 0;
  for (const char letter : text) {
    depth += letter == '[' ? 1 : letter == ']' ? -1 : 0;
    if (letter == ',' && depth == 0)
      values.emplace_back();
    else
      values.back() += letter;
  }
  for (std::string& value : values) value = std::string(trim(value));
  return values;
}

std::vector<std::string> range_values(const Setting& setting) {
  const auto parts = split(setting.value, ':');
  const auto part = [&](size_t index) {
    return parts.size() == 4 ? parse_number(parts[index]).value_or(NAN) : NAN;
  };
  const double from = part(1);
  const double to = part(2);
  const double count = part(3);
  const bool logarithmic = parts[0] == "log";
  if (!std::isfinite(from + to) || !(count >= 2) || count != std::floor(count) ||
      (logarithmic && std::min(from, to) <= 0)) {
    throw InputError(
        fmt::format("{}: {} is {}. Write lin:FROM:TO:COUNT, or log:FROM:TO:COUNT with both ends above 0, "
                    "and a count of 2 or more.",
                    setting.origin, quote(setting.key), quote(setting.value)));
  }
  if (count > SweepPlan::kMaxCells) {
    throw InputError(fmt::format("{}: {} has {:.0f} values, past the limit of {:.0f} cells. Use fewer.",
                                 setting.origin, quote(setting.key), count, SweepPlan::kMaxCells));
  }
  std::vector<std::string> values;
  for (int i = 0; i < count; ++i) {
    const double fraction = i / (count - 1);
    values.push_back(fmt::format(
        "{:.12g}", logarithmic ? from * std::pow(to / from, fraction) : std::lerp(from, to, fraction)));
  }
  return values;
}

}  // namespace

Axis Axis::parse(const Setting& setting) {
  const bool is_range = setting.value.starts_with("lin:") || setting.value.starts_with("log:");
  return {setting.key, is_range ? range_values(setting) : split_values(setting.value), setting.origin};
}

SweepPlan::SweepPlan(const ScenarioSource& source, std::vector<Axis> axes, std::uint64_t trials,
                     std::uint64_t seed)
    : source_(source), axes_(std::move(axes)), trials_(trials), seed_(seed) {
  double count = 1;
  for (const Axis& axis : axes_) {
    count *= static_cast<double>(axis.values.size());
    if (std::ranges::count(axes_, axis.key, &Axis::key) > 1) {
      throw InputError(
          fmt::format("{}: {} is varied twice. List all its values once.", axis.origin, quote(axis.key)));
    }
  }
  if (count > kMaxCells || count * trials > kMaxRows) {
    throw InputError(
        fmt::format("The sweep has {:.0f} cells and {:.0f} trials in all, past the limit of {:.0f} cells or "
                    "{:.0f} trials. Vary fewer values, or split it.",
                    count, count * trials, kMaxCells, kMaxRows));
  }
  for (size_t index = 0; index < static_cast<size_t>(count); ++index) {
    Cell& cell = cells_.emplace_back();
    ScenarioSource varied = source;
    auto stride = static_cast<size_t>(count);
    for (const Axis& axis : axes_) {
      stride /= axis.values.size();
      cell.values.push_back(axis.values[index / stride % axis.values.size()]);
      varied.set({axis.key, cell.values.back(), axis.origin});
    }
    cell.scenario = std::make_shared<Scenario>(std::move(varied));
  }
  metrics_ = cells_.front().scenario->setup().metrics();
  metric_names_ = cells_.front().scenario->setup().metric_names();
}

size_t SweepPlan::stride(size_t axis) const {
  size_t cells = 1;
  for (size_t later = axis + 1; later < axes_.size(); ++later) cells *= axes_[later].values.size();
  return cells;
}

Outcome SweepPlan::run_row(size_t row) const {
  return run_trial(cells_[row / trials_].scenario->setup(),
                   {seed_, static_cast<std::uint32_t>(row % trials_)});
}

}  // namespace plumbline
