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

void take_value(const Axis& axis, size_t place, ScenarioSource& source) {
  if (axis.cases.empty()) return source.set({axis.key, axis.values[place], axis.origin});
  const NamedCase& one = axis.cases[place];
  if (one.scenario) {
    std::vector<Setting> overrides = std::move(source.overrides);
    source = *one.scenario;
    source.overrides = std::move(overrides);
  }
  for (const Setting& setting : one.settings) source.set(setting);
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
      const size_t place = index / stride % axis.values.size();
      cell.values.push_back(axis.values[place]);
      take_value(axis, place, varied);
    }
    cell.scenario = std::make_shared<Scenario>(std::move(varied));
  }
  metrics_ = cells_.front().scenario->setup().metrics();
  metric_names_ = cells_.front().scenario->setup().metric_names();
}

void SweepPlan::keep_metrics(const std::vector<std::string>& names) {
  const std::vector<Metric> all = cells_.front().scenario->setup().metrics();
  std::vector<size_t> places;
  for (const std::string& name : names) {
    places.push_back(std::ranges::find(all, name, &Metric::name) - all.begin());
    if (places.back() == all.size()) return;
  }
  if (places.empty() || names == metric_names_) return;
  kept_ = std::move(places);
  metric_names_ = names;
  metrics_.clear();
  for (const size_t place : kept_) metrics_.push_back(all[place]);
}

std::vector<double> SweepPlan::kept(std::vector<double> values) const {
  if (kept_.empty() || values.empty()) return values;
  std::vector<double> chosen(kept_.size());
  std::ranges::transform(kept_, chosen.begin(), [&](size_t place) { return values[place]; });
  return chosen;
}

size_t SweepPlan::stride(size_t axis) const {
  size_t cells = 1;
  for (size_t later = axis + 1; later < axes_.size(); ++later) cells *= axes_[later].values.size();
  return cells;
}

std::vector<size_t> SweepPlan::first_cells(size_t axis) const {
  std::vector<size_t> found;
  for (size_t cell = 0; cell < cells_.size(); ++cell) {
    if (cell / stride(axis) % axes_[axis].values.size() == 0) found.push_back(cell);
  }
  return found;
}

std::string SweepPlan::replay_command(size_t cell, size_t trial) const {
  return plumbline::replay_command(cells_[cell].scenario->source(),
                                   {seed_, static_cast<std::uint32_t>(trial)});
}

Outcome SweepPlan::run_row(size_t row) const {
  Outcome outcome =
      run_trial(cells_[row / trials_].scenario->setup(), {seed_, static_cast<std::uint32_t>(row % trials_)});
  outcome.metrics = kept(std::move(outcome.metrics));
  return outcome;
}

}  // namespace plumbline
