#include <fmt/format.h>

#include "sweep/paired_differences.hpp"
#include "sweep_figures.hpp"
#include "sweep_report.hpp"

namespace plumbline {

AxisColumns::AxisColumns(const SweepPlan& plan, Naming naming) : plan_(&plan) {
  for (size_t axis = 0; axis < plan.axes().size(); ++axis) {
    names_.push_back(naming == Naming::kInWords ? axis_quantity(plan, axis).label() : plan.axes()[axis].key);
    values_.push_back(naming == Naming::kInWords ? axis_values(plan, axis) : plan.axes()[axis].values);
  }
}

std::vector<std::string> AxisColumns::of(size_t cell) const {
  std::vector<std::string> row;
  for (size_t axis = 0; axis < values_.size(); ++axis)
    row.push_back(values_[axis][cell / plan_->stride(axis) % values_[axis].size()]);
  return row;
}

Table summary_table(const SweepResults& results, size_t most_rows) {
  const SweepPlan& plan = results.plan();
  Table table{"summary"};
  for (const Axis& axis : plan.axes()) table.columns.push_back(axis.key);
  table.columns.insert(table.columns.end(), {"metric", "mean", "+- 95 %", "median", "p95", "max", "failed"});
  for (size_t cell = 0; cell < plan.cells().size(); ++cell) {
    if (table.rows.size() >= most_rows) {
      table.rows.emplace_back(table.columns.size(), "")[plan.axes().size()] = kRestNote;
      break;
    }
    for (size_t metric = 0; metric < plan.metric_names().size(); ++metric) {
      const MetricSummary summary = results.summary(cell, metric);
      auto& row = table.rows.emplace_back(plan.cells()[cell].values);
      row.push_back(plan.metric_names()[metric]);
      const Interval interval = mean_interval(results, cell, metric);
      // A share's interval is lopsided, and this is its longer side.
      const double margin = std::max(interval.high - summary.mean, summary.mean - interval.low);
      for (const double value : {summary.mean, margin, summary.median, summary.p95, summary.max}) {
        row.push_back(summary.count > 0 && !std::isnan(value) ? fmt::format("{:.3g}", value) : "none");
      }
      row.push_back(std::to_string(results.failed(cell)));
    }
  }
  return table;
}

Table statistics_table(const SweepResults& results) {
  constexpr size_t kMostRows = 600;
  const SweepPlan& plan = results.plan();
  const AxisColumns axes(plan, Naming::kInWords);
  Table table{"summary", axes.names()};
  if (plan.trials() == 1)
    table.columns.insert(table.columns.end(), {"metric", "value", "failed"});
  else
    table.columns.insert(table.columns.end(),
                         {"metric", "mean", "95 % interval", "p95", "median", "max", "failed"});
  std::vector<HandyQuantity> quantities;
  for (size_t metric = 0; metric < plan.metrics().size(); ++metric)
    quantities.push_back(member_quantity(results, metric));
  for (size_t cell = 0; cell < plan.cells().size(); ++cell) {
    if (table.rows.size() >= kMostRows) {
      table.rows.emplace_back(table.columns.size(), "")[plan.axes().size()] = kRestNote;
      break;
    }
    for (size_t metric = 0; metric < quantities.size(); ++metric) {
      const HandyQuantity& quantity = quantities[metric];
      const MetricSummary summary = results.summary(cell, metric);
      auto& row = table.rows.emplace_back(axes.of(cell));
      row.insert(row.end(), {quantity.label(), quantity.number(summary.count > 0 ? summary.mean : NAN)});
      if (plan.trials() > 1) {
        const Interval interval = mean_interval(results, cell, metric);
        row.push_back(quantity.range(interval.low, interval.high));
        for (const double value : {summary.p95, summary.median, summary.max})
          row.push_back(plan.metrics()[metric].is_success ? ""
                                                          : quantity.number(summary.count > 0 ? value : NAN));
      }
      row.push_back(std::to_string(results.failed(cell)));
    }
  }
  return table;
}

void add_long_table(Document& document, const Table& table) {
  constexpr size_t kOpenRows = 16;
  if (table.rows.size() <= 2 * kOpenRows) {
    document.table(table);
    return;
  }
  document.table(
      {table.name + "-start", table.columns, {table.rows.begin(), table.rows.begin() + kOpenRows}});
  document.begin_fold(fmt::format("The other {} rows", table.rows.size() - kOpenRows));
  document.table({table.name + "-rest", table.columns, {table.rows.begin() + kOpenRows, table.rows.end()}});
  document.end_fold();
}

}  // namespace plumbline
