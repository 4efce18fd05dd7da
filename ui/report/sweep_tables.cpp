#include <fmt/format.h>

#include "sweep/paired_differences.hpp"
#include "sweep_figures.hpp"
#include "sweep_report.hpp"

namespace plumbline {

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
      for (const double value :
           {summary.mean, (interval.high - interval.low) / 2, summary.median, summary.p95, summary.max}) {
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
  Table table{"summary"};
  std::vector<std::vector<std::string>> values;
  for (size_t axis = 0; axis < plan.axes().size(); ++axis) {
    table.columns.push_back(axis_quantity(plan, axis).label());
    values.push_back(axis_values(plan, axis));
  }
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
      auto& row = table.rows.emplace_back();
      for (size_t axis = 0; axis < values.size(); ++axis)
        row.push_back(values[axis][cell / plan.stride(axis) % values[axis].size()]);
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
  constexpr size_t kMostOpenRows = 32;  // About a screen.
  const bool folded = table.rows.size() > kMostOpenRows;
  if (folded) document.begin_fold(fmt::format("The table's {} rows", table.rows.size()));
  document.table(table);
  if (folded) document.end_fold();
}

}  // namespace plumbline
