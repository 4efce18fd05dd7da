#include "sweep_report.hpp"

#include <fmt/format.h>

#include "plumbline/files.hpp"
#include "sweep/plan_warnings.hpp"
#include "sweep/scheduler.hpp"
#include "sweep/study_file.hpp"
#include "sweep_differences.hpp"
#include "sweep_expectations.hpp"
#include "sweep_figures.hpp"

namespace plumbline {
namespace {

void add_replays(Document& document, const SweepResults& results) {
  const SweepPlan& plan = results.plan();
  document.heading("Replay the worst trial");
  std::string commands;
  for (const MetricGroup& group : metric_groups(plan)) {
    const size_t metric = group.lead;
    std::optional<std::pair<size_t, MetricSummary>> worst;
    for (size_t cell = 0; cell < plan.cells().size(); ++cell) {
      const MetricSummary summary = results.summary(cell, metric);
      const double sense = plan.metrics()[metric].is_success ? -1 : 1;
      if (summary.count > 0 && (!worst || sense * summary.worst > sense * worst->second.worst))
        worst = {cell, summary};
    }
    if (!worst) continue;
    commands += fmt::format("# {} = {:.4g}\n{}\n", plan.metric_names()[metric], worst->second.worst,
                            plan.replay_command(worst->first, worst->second.worst_trial));
  }
  if (const auto row = results.first_failure())
    commands += fmt::format("# the first trial that failed\n{}\n",
                            plan.replay_command(*row / plan.trials(), *row % plan.trials()));
  document.paragraph("Write 'gui' for 'run' to watch it.");
  document.code(commands);
}

void add_budget(Document& document, const SweepResults& results) {
  const SweepPlan& plan = results.plan();
  const Scenario& first = *plan.cells().front().scenario;
  document.heading("Error budget");
  if (std::ranges::find(plan.axes(), kBudgetKey, &Axis::key) != plan.axes().end()) {
    add_error_budget(document, results, "budget");
  } else if (!first.setup().bounds().empty()) {
    // Calibration trials in the kinematic plant are so cheap that every report can afford a small budget.
    const SweepRequest request{.scenario = first.source().with({"physics=kinematic"}),
                               .trials = std::min<size_t>(plan.trials(), 100),
                               .seed = plan.seed(),
                               .budget = true};
    const SweepPlan small = request.plan();
    document.paragraph(fmt::format("A quick one, in the kinematic plant{}{}. --budget runs a full one.",
                                   plan.axes().empty() ? "" : ", for ", cell_label(plan, 0)));
    add_error_budget(document, run_sweep(small, 1), "budget");
  } else {
    document.paragraph("Add --budget to the command to see each noise source's share of the error.");
  }
}

void add_parameter_figures(Document& document, const SweepResults& results) {
  const SweepPlan& plan = results.plan();
  std::vector<size_t> axes;
  for (size_t axis = 0; axis < plan.axes().size(); ++axis) {
    if (plan.axes()[axis].values.size() > 1 && plan.axes()[axis].key != kBudgetKey) axes.push_back(axis);
  }
  if (!axes.empty() && !plan.cells().front().scenario->setup().bounds().empty()) {
    document.paragraph(
        "The Cramer-Rao bound counts the device's and the floor's noise, but not the joints' or the "
        "odometry's random part.");
  }
  for (const size_t axis : axes) {
    document.heading("Against " + plan.axes()[axis].key);
    for (const MetricGroup& group : metric_groups(plan))
      document.figure(figure_against_axis(results, axis, group));
  }
  if (axes.size() < 2) return;
  std::ranges::stable_sort(axes, std::greater(),
                           [&](size_t axis) { return plan.axes()[axis].values.size(); });
  document.heading("Both together");
  for (const MetricGroup& group : metric_groups(plan))
    document.figure(heat_map(results, axes[0], axes[1], group.lead));
}

}  // namespace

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
      for (const double value : {summary.mean, summary.margin(), summary.median, summary.p95, summary.max}) {
        row.push_back(summary.count > 0 ? fmt::format("{:.3g}", value) : "none");
      }
      row.push_back(std::to_string(results.failed(cell)));
    }
  }
  return table;
}

Document sweep_report(const SweepResults& results, const std::string& description,
                      const std::vector<Judgement>& judgements) {
  const SweepPlan& plan = results.plan();
  Document document("Sweep of " + plan.source().name);
  document.paragraph(description.empty() ? plan.source().description : description);
  document.paragraph(fmt::format(
      "{} cell{} of {} trials, with seed {}, by Plumbline {}. Every cell uses the same random draws, so the "
      "differences "
      "between cells are surer than their bands suggest.",
      plan.cells().size(), plan.cells().size() == 1 ? "" : "s", plan.trials(), plan.seed(), version()));
  for (const std::string& warning : plan_warnings(plan)) document.warning(warning);
  for (const auto& [reason, count] : results.reasons())
    document.warning(fmt::format("{} trials failed, and are in no statistic: {}", count, reason));
  add_expectations(document, plan, judgements);
  add_parameter_figures(document, results);
  add_differences(document, results);
  document.heading("Distributions");
  for (const MetricGroup& group : metric_groups(plan)) document.figure(distribution_figure(results, group));
  add_budget(document, results);
  add_replays(document, results);
  document.heading("Statistics");
  document.table(summary_table(results, 600));
  document.details("The first cell's resolved scenario", plan.cells().front().scenario->to_yaml());
  return document;
}

}  // namespace plumbline
