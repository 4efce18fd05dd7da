#include "sweep_figures.hpp"

#include <fmt/format.h>

#include "geometry/statistics.hpp"
#include "palette.hpp"
#include "sweep/paired_differences.hpp"
#include "sweep/study_file.hpp"

namespace plumbline {
namespace {

/// Each series's values in y become the outline of their histogram. The bins are equal on the figure's x
/// axis, which is logarithmic if some series would otherwise lie within a bin or two.
void count_into_bins(Figure& figure) {
  constexpr double kWidestRange = 1e5;  // Smaller values, and zeros, count in the first bin.
  figure.log_x = needs_log_axis(figure.series);
  double low = INFINITY;
  double high = 0;
  size_t most = 0;
  for (const Series& series : figure.series) {
    low = std::min(low, std::ranges::min(series.y));
    high = std::max(high, quantile(series.y, series.y.size() > 1000 ? 0.999 : 1));
    most = std::max(most, series.y.size());
  }
  if (figure.log_x)
    low = std::max(low, high / kWidestRange);
  else if (low < high / 2 || low > (1 - 1 / kWidestRange) * high)
    low = 0;  // Only values that crowd far from zero get bins that leave it out.
  const auto place = [&](double value) { return figure.log_x ? std::log(std::max(value, low)) : value; };
  const int bins =
      std::clamp(static_cast<int>((figure.log_x ? 4 : 2) * std::sqrt(most)), figure.log_x ? 24 : 10, 40);
  for (Series& series : figure.series) {
    std::ranges::transform(series.y, series.y.begin(), place);
    series = histogram(series.name, series.color, series.y, place(low), place(high), bins);
    if (figure.log_x)
      std::ranges::transform(series.x, series.x.begin(), [](double x) { return std::exp(x); });
  }
}

}  // namespace

std::vector<MetricGroup> metric_groups(const SweepPlan& plan) {
  std::vector<MetricGroup> groups;
  for (size_t i = 0; i < plan.metric_names().size(); ++i) {
    const Metric& metric = plan.metrics()[i];
    if (groups.empty() || groups.back().label != metric.group)
      groups.push_back({.label = metric.group, .lead = i});
    groups.back().metrics.push_back(i);
    if (metric.leads_group) groups.back().lead = i;
  }
  return groups;
}

std::vector<size_t> varied_axes(const SweepPlan& plan) {
  std::vector<size_t> axes;
  for (size_t axis = 0; axis < plan.axes().size(); ++axis) {
    if (plan.axes()[axis].values.size() > 1 && plan.axes()[axis].key != kBudgetKey) axes.push_back(axis);
  }
  return axes;
}

size_t base_cell(const SweepResults& results, const std::vector<size_t>& shown_axes) {
  const SweepPlan& plan = results.plan();
  for (size_t cell = 0; cell < plan.cells().size(); ++cell) {
    if (results.failed(cell) == plan.trials()) continue;
    size_t base = cell;
    for (const size_t axis : shown_axes)
      base -= base / plan.stride(axis) % plan.axes()[axis].values.size() * plan.stride(axis);
    return base;
  }
  return 0;
}

std::vector<size_t> spread_indices(size_t count) {
  constexpr size_t kMostCurves = 6;
  std::vector<size_t> indices(std::min(count, kMostCurves));
  for (size_t i = 1; i < indices.size(); ++i) indices[i] = i * (count - 1) / (indices.size() - 1);
  return indices;
}

bool spans_decades(const std::vector<double>& numbers) {
  return numbers.size() > 2 && std::ranges::min(numbers) > 1e-9 &&
         std::ranges::max(numbers) > 12 * std::ranges::min(numbers);
}

Figure heat_map(const SweepResults& results, size_t across, size_t up, size_t metric, size_t first_cell) {
  const SweepPlan& plan = results.plan();
  const HandyQuantity quantity = metric_quantity(results, metric);
  Raster raster{.columns = static_cast<int>(plan.axes()[across].values.size()), .label = quantity.label()};
  std::vector<size_t> cells;
  for (const size_t row : axis_order(plan, up)) {
    for (const size_t column : axis_order(plan, across)) {
      cells.push_back(first_cell + row * plan.stride(up) + column * plan.stride(across));
      const MetricSummary summary = results.summary(cells.back(), metric);
      raster.values.push_back(summary.count > 0 ? quantity.gain * summary.mean : NAN);
    }
  }
  const auto categories = [&](size_t axis) {
    const std::vector<std::string> values = axis_values(plan, axis);
    std::vector<std::string> ordered;
    for (const size_t i : axis_order(plan, axis)) ordered.push_back(values[i]);
    return ordered;
  };
  constexpr int kMostNarrowColumns = 9;
  const bool is_mean = plan.trials() > 1 && !plan.metrics()[metric].is_success;
  return {.title = capitalized((is_mean ? "mean " : "") + member_quantity(results, metric).words),
          .x_label = axis_quantity(plan, across).label(),
          .y_label = axis_quantity(plan, up).label(),
          .raster = raster,
          .x_categories = categories(across),
          .y_categories = categories(up),
          .width = raster.columns > kMostNarrowColumns ? kWideFigure : Figure().width,
          .height = std::clamp(150 + 20 * static_cast<int>(plan.axes()[up].values.size()), 400, 900),
          .note = trial_conditions(results, cells, {across, up})};
}

Figure distribution_figure(const SweepResults& results, const MetricGroup& group) {
  const SweepPlan& plan = results.plan();
  const HandyQuantity quantity = metric_quantity(results, group.lead);
  Figure figure{.title = "Distribution of " + quantity.words,
                .x_label = quantity.label(),
                .y_label = "Trials [%]",
                .from_zero = true,
                .height = 400};
  const auto add = [&](std::string name, std::optional<Color> color, size_t cell, size_t metric) {
    Series series{.name = std::move(name),
                  .color = color.value_or(nth_color(figure.series.size())),
                  .y = results.values(cell, metric)};
    for (double& value : series.y) value *= quantity.gain;
    if (!series.y.empty()) figure.series.push_back(std::move(series));
  };
  const std::vector<size_t> axes = varied_axes(plan);
  if (group.metrics.size() > 1 || axes.empty()) {
    const size_t cell = base_cell(results, {});
    for (const size_t metric : group.metrics)
      add(group.metrics.size() > 1 ? plan.metrics()[metric].label : "", plan.metrics()[metric].color, cell,
          metric);
    figure.note = trial_conditions(results, {cell}, {});
  } else {
    const auto methods =
        std::ranges::find(axes, kMethodKey, [&](size_t axis) { return plan.axes()[axis].key; });
    const size_t axis = methods == axes.end() ? axes[0] : *methods;
    const std::vector<size_t> order = axis_order(plan, axis);
    std::vector<size_t> cells;
    for (const size_t i : spread_indices(order.size())) {
      cells.push_back(base_cell(results, {axis}) + order[i] * plan.stride(axis));
      add(value_words(plan, axis, order[i]), choice_color(plan, axis, plan.axes()[axis].values[order[i]]),
          cells.back(), group.lead);
    }
    figure.note = trial_conditions(results, cells, {axis});
  }
  count_into_bins(figure);
  return figure;
}

}  // namespace plumbline
