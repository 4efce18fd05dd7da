#include "sweep_figures.hpp"

#include <fmt/format.h>

#include "geometry/rotation.hpp"
#include "geometry/statistics.hpp"
#include "io/text/numbers.hpp"
#include "palette.hpp"
#include "sweep/error_budget.hpp"

namespace plumbline {
namespace {

constexpr size_t kMostCurves = 6;

/// Nothing if any value is not a number.
std::vector<double> numbers_of(const Axis& axis) {
  std::vector<double> numbers;
  for (const std::string& value : axis.values) {
    const auto number = parse_number(value);
    if (!number) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

std::vector<std::string> short_labels(const Axis& axis) {
  std::vector<std::string> labels = axis.values;
  for (std::string& label : labels)
    label = parse_number(label) ? fmt::format("{:.3g}", *parse_number(label)) : label;
  return labels;
}

Series series_for(const Metric& metric, size_t index) {
  return {metric.label, metric.color.value_or(nth_color(index))};
}

/// Up to kMostCurves of `count` indices, spread evenly.
std::vector<size_t> spread(size_t count) {
  std::vector<size_t> indices(std::min(count, kMostCurves));
  for (size_t i = 1; i < indices.size(); ++i) indices[i] = i * (count - 1) / (indices.size() - 1);
  return indices;
}

std::string held_note(const SweepPlan& plan, std::initializer_list<size_t> shown) {
  std::string note;
  for (size_t axis = 0; axis < plan.axes().size(); ++axis) {
    if (std::ranges::find(shown, axis) == shown.end())
      note += fmt::format(", {}={}", plan.axes()[axis].key, plan.axes()[axis].values[0]);
  }
  return note;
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

std::optional<Color> choice_color(const SweepPlan& plan, size_t axis, const std::string& value) {
  if (!plan.axes()[axis].cases.empty()) return std::nullopt;
  const Field& field = plan.cells().front().scenario->schema().find(plan.axes()[axis].key);
  const size_t place = std::ranges::find(field.choices, value) - field.choices.begin();
  return place < field.choice_colors.size() ? std::optional(field.choice_colors[place]) : std::nullopt;
}

std::string axis_label(const SweepPlan& plan, size_t axis) {
  if (!plan.axes()[axis].cases.empty()) return plan.axes()[axis].key;
  const Field& field = plan.cells().front().scenario->schema().find(plan.axes()[axis].key);
  return field.unit.empty() ? field.key : fmt::format("{} [{}]", field.key, field.unit);
}

std::string cell_label(const SweepPlan& plan, size_t cell, std::optional<size_t> left_out) {
  std::vector<std::string> parts;
  for (size_t axis = 0; axis < plan.axes().size(); ++axis) {
    if (axis == left_out) continue;
    const Axis one{.values = {plan.cells()[cell].values[axis]}};
    parts.push_back(plan.axes()[axis].key + "=" + short_labels(one)[0]);
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

Figure figure_against_axis(const SweepResults& results, size_t axis, const MetricGroup& group) {
  const SweepPlan& plan = results.plan();
  const std::vector<double> numbers = numbers_of(plan.axes()[axis]);
  const size_t other = group.metrics.size() == 1 && plan.axes().size() > 1
                           ? (axis + 1 == plan.axes().size() ? axis - 1 : plan.axes().size() - 1)
                           : axis;
  Figure figure{.title = "Mean and its 95 % band" + held_note(plan, {axis, other}),
                .x_label = axis_label(plan, axis),
                .y_label = group.label,
                .from_zero = true,
                .height = 370};
  if (numbers.empty()) figure.x_categories = plan.axes()[axis].values;
  figure.log_x = numbers.size() > 2 && std::ranges::min(numbers) > 0 &&
                 std::ranges::max(numbers) > 12 * std::ranges::min(numbers);
  std::vector<size_t> order(plan.axes()[axis].values.size());
  for (size_t i = 0; i < order.size(); ++i) order[i] = i;
  if (!numbers.empty()) std::ranges::stable_sort(order, {}, [&](size_t i) { return numbers[i]; });

  std::vector<Series> bounds;
  const auto add_curve = [&](Series series, size_t first_cell, size_t metric) {
    series.style = numbers.empty() ? Series::Style::kMarks : Series::Style::kMarkedLine;
    Series bound{bounds.empty() ? "Cramer-Rao bound" : "", Color::kBlack, Series::Style::kDashed};
    for (const size_t i : order) {
      const size_t cell = first_cell + i * plan.stride(axis);
      const MetricSummary summary = results.summary(cell, metric);
      series.add(numbers.empty() ? i : numbers[i], summary.count > 0 ? summary.mean : NAN);
      series.margin.push_back(summary.margin());
      const std::vector<double> least = plan.bounds(cell);
      if (!least.empty() && !std::isnan(least[metric])) bound.add(series.x.back(), least[metric]);
    }
    figure.series.push_back(std::move(series));
    if (!bound.x.empty() && (bounds.empty() || bounds.back().y != bound.y))
      bounds.push_back(std::move(bound));
  };
  if (other == axis) {
    for (const size_t metric : group.metrics)
      add_curve(series_for(plan.metrics()[metric], figure.series.size()), 0, metric);
  } else {
    for (const size_t i : spread(plan.axes()[other].values.size())) {
      const std::string value = short_labels(plan.axes()[other])[i];
      const Color color = choice_color(plan, other, value).value_or(nth_color(figure.series.size()));
      add_curve({plan.axes()[other].key + "=" + value, color}, i * plan.stride(other), group.metrics[0]);
    }
  }
  std::vector<double> means;
  for (const Series& series : figure.series)
    std::ranges::copy_if(series.y, std::back_inserter(means), [](double y) { return !std::isnan(y); });
  figure.log_y = !means.empty() && std::ranges::min(means) > 1e-9 &&
                 std::ranges::max(means) > (figure.log_x ? 8 : 30) * std::ranges::min(means);
  figure.height += 14 * static_cast<int>(figure.series.size());
  figure.series.insert(figure.series.end(), bounds.begin(), bounds.end());
  return figure;
}

Figure heat_map(const SweepResults& results, size_t across, size_t up, size_t metric) {
  const SweepPlan& plan = results.plan();
  Raster raster{.columns = static_cast<int>(plan.axes()[across].values.size()), .label = "mean"};
  for (size_t row = 0; row < plan.axes()[up].values.size(); ++row) {
    for (int column = 0; column < raster.columns; ++column) {
      const MetricSummary summary =
          results.summary(row * plan.stride(up) + column * plan.stride(across), metric);
      raster.values.push_back(summary.count > 0 ? summary.mean : NAN);
    }
  }
  return {.title = "Heat map of " + plan.metric_names()[metric] + held_note(plan, {across, up}),
          .x_label = axis_label(plan, across),
          .y_label = axis_label(plan, up),
          .raster = raster,
          .x_categories = short_labels(plan.axes()[across]),
          .y_categories = short_labels(plan.axes()[up]),
          .height = 400};
}

Figure distribution_figure(const SweepResults& results, const MetricGroup& group) {
  const SweepPlan& plan = results.plan();
  std::vector<std::pair<Series, std::vector<double>>> samples;
  if (group.metrics.size() > 1) {
    for (const size_t metric : group.metrics)
      samples.emplace_back(series_for(plan.metrics()[metric], samples.size()), results.values(0, metric));
  } else {
    for (const size_t cell : spread(plan.cells().size())) {
      samples.emplace_back(Series{cell_label(plan, cell), nth_color(samples.size())},
                           results.values(cell, group.metrics[0]));
    }
  }
  double high = 0;
  for (const auto& [look, values] : samples)
    high = std::max(high, quantile(values, values.size() > 1000 ? 0.999 : 1));
  Figure figure{.title = "Distribution" + (group.metrics.size() > 1 ? held_note(plan, {}) : ""),
                .x_label = group.label,
                .y_label = "trials [%]",
                .from_zero = true,
                .height = 340 + 16 * static_cast<int>(samples.size())};
  for (const auto& [look, values] : samples) {
    if (!values.empty()) figure.series.push_back(histogram(look.name, look.color, values, 0, high));
  }
  return figure;
}

void add_error_budget(Document& document, const SweepResults& results, const std::string& name) {
  const SweepPlan& plan = results.plan();
  const ErrorBudget budget = error_budget(results).value();
  Table table{name, {"metric"}};
  for (const ErrorBudget::Part& part : budget.lines[0].parts)
    table.columns.push_back(part.is_whole ? "RMS with all" : part.source + " [%]");
  table.columns.emplace_back("RMS of the parts summed");
  for (size_t metric = 0; metric < budget.lines.size(); ++metric) {
    if (plan.metrics()[metric].is_success) continue;  // A share of successes is no sum of errors.
    auto& row = table.rows.emplace_back(1, plan.metric_names()[metric]);
    for (const ErrorBudget::Part& part : budget.lines[metric].parts)
      row.push_back(part.is_whole ? fmt::format("{:.3g}", part.rms)
                                  : fmt::format("{:.1f}", 100 * part.share));
    row.push_back(fmt::format("{:.3g}", budget.lines[metric].summed_rms));
  }
  const size_t lead = metric_groups(plan)[0].lead;
  Figure figure{.name = name,
                .title = plan.source().name + ": error budget of " + plan.metric_names()[lead],
                .y_label = "share of the mean square [%]",
                .series = {{"", Color::kBlue, Series::Style::kBars}},
                .from_zero = true};
  for (const ErrorBudget::Part& part : budget.lines[lead].parts) {
    if (part.is_whole) continue;
    figure.series[0].add(figure.x_categories.size(), 100 * part.share);
    figure.x_categories.push_back(part.source);
  }
  document.paragraph(fmt::format(
      "Each noise source ran alone for {} trials{}, and {} failed. Its share is its mean square over the sum "
      "of them all. "
      "The parts add up to the whole only as far as the estimator is linear and does not adapt its weights.",
      plan.trials(), held_note(plan, {budget.axis}), budget.failed));
  document.table(table);
  document.figure(figure);
}

}  // namespace plumbline
