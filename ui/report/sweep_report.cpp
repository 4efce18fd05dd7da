#include "sweep_report.hpp"

#include <fmt/format.h>

#include "plumbline/files.hpp"
#include "sweep/paired_differences.hpp"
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
    add_error_budget(document, results, "budget", Naming::kInWords);
  } else if (!first.setup().bounds().empty()) {
    // Calibration trials in the kinematic plant are so cheap that every report can afford a small budget.
    const SweepRequest request{.scenario = first.source().with({"physics=kinematic"}),
                               .trials = std::min<size_t>(plan.trials(), 100),
                               .seed = plan.seed(),
                               .budget = true};
    const SweepPlan small = request.plan();
    document.paragraph(fmt::format("A quick one, in the kinematic plant{}{}. --budget runs a full one.",
                                   plan.axes().empty() ? "" : ", with ", cell_words(plan, 0)));
    add_error_budget(document, run_sweep(small, 1), "budget", Naming::kInWords);
  } else {
    document.paragraph("Add --budget to the command to see each noise source's share of the error.");
  }
}

/// The largest value of any of its metrics in any trial. Nothing if no trial gave one.
std::optional<double> largest_of(const SweepResults& results, const MetricGroup& group) {
  std::optional<double> largest;
  for (size_t cell = 0; cell < results.plan().cells().size(); ++cell) {
    for (const size_t metric : group.metrics) {
      const MetricSummary summary = results.summary(cell, metric);
      if (summary.count > 0) largest = std::max(largest.value_or(summary.max), summary.max);
    }
  }
  return largest;
}

/// The groups worth a figure. Those that were zero in every trial get a sentence instead.
std::vector<MetricGroup> drawn_groups(Document& document, const SweepResults& results) {
  std::vector<MetricGroup> groups;
  std::vector<std::string> zeros;
  for (const MetricGroup& group : metric_groups(results.plan())) {
    const std::optional<double> largest = largest_of(results, group);
    if (largest == 0.0 && !results.plan().metrics()[group.lead].is_success)
      zeros.push_back(metric_quantity(results, group.lead).words);
    else if (largest)
      groups.push_back(group);
  }
  if (!zeros.empty())
    document.paragraph(fmt::format("Zero in every trial, and so not drawn: {}.", fmt::join(zeros, ", ")));
  return groups;
}

void add_parameter_figures(Document& document, const SweepResults& results,
                           const std::vector<MetricGroup>& groups) {
  const SweepPlan& plan = results.plan();
  std::vector<size_t> axes = varied_axes(plan);
  const auto has_members = [](const MetricGroup& group) { return group.metrics.size() > 1; };
  if (axes.empty() && std::ranges::any_of(groups, has_members)) {
    document.heading("Side by side");
    for (const MetricGroup& group : groups) {
      if (has_members(group)) document.figure(members_figure(results, group));
    }
  }
  for (const size_t axis : axes) {
    document.heading("Against " + axis_quantity(plan, axis).words);
    if (const std::string meaning = axis_meaning(plan, axis); !meaning.empty()) document.paragraph(meaning);
    for (const MetricGroup& group : groups) document.figure(figure_against_axis(results, axis, group));
    if (axis == axes[0] && !plan.bounds(base_cell(results, {})).empty()) {
      document.paragraph(
          "The Cramer-Rao bound is on the mean. It counts the device's and the floor's noise, but not the "
          "joints' or the "
          "odometry's random part. It has its curve's colour, or is black if several curves share it.");
    }
  }
  if (axes.size() < 2) return;
  std::ranges::stable_sort(axes, std::greater(),
                           [&](size_t axis) { return plan.axes()[axis].values.size(); });
  document.heading("Heat maps");
  // A third axis gives each metric a second map, at its last value.
  std::vector<size_t> first_cells{base_cell(results, {axes[0], axes[1]})};
  if (axes.size() > 2) {
    const size_t last = base_cell(results, {axes[0], axes[1], axes[2]}) +
                        (plan.axes()[axes[2]].values.size() - 1) * plan.stride(axes[2]);
    if (last != first_cells[0]) first_cells.push_back(last);
  }
  for (const MetricGroup& group : groups) {
    for (const size_t cell : first_cells)
      document.figure(heat_map(results, axes[0], axes[1], group.lead, cell));
  }
}

void add_distributions(Document& document, const SweepResults& results, std::vector<MetricGroup> groups) {
  std::erase_if(groups,
                [&](const MetricGroup& group) { return results.plan().metrics()[group.lead].is_success; });
  constexpr size_t kLeastTrials = 5;  // Fewer have no shape to show.
  if (results.plan().trials() < kLeastTrials || groups.empty()) return;
  document.heading("Distributions");
  for (const MetricGroup& group : groups) document.figure(distribution_figure(results, group));
}

std::string method_sentence(const SweepPlan& plan) {
  std::string text =
      fmt::format("{} of {}, with seed {}, by Plumbline {}.", counted(plan.cells().size(), "cell"),
                  counted(plan.trials(), "trial"), plan.seed(), version());
  if (plan.trials() == 1) return text + " One trial gives no interval and no p95: run more for those.";
  text +=
      " A mean's 95 % interval is Student's, and a share's is Wilson's. The p95 is the value that 95 % of "
      "the trials stay under.";
  if (plan.cells().size() == 1) return text;
  return text +
         " Every cell uses the same random draws, so the differences between cells are surer than their "
         "intervals suggest.";
}

}  // namespace

Document sweep_report(const SweepResults& results, const std::string& description,
                      const std::vector<Judgement>& judgements) {
  const SweepPlan& plan = results.plan();
  Document document("Sweep of " + plan.source().name);
  document.paragraph(description.empty() ? plan.source().description : description);
  document.paragraph(method_sentence(plan));
  for (const std::string& warning : plan_warnings(plan)) document.warning(warning);
  for (const auto& [reason, count] : results.reasons())
    document.warning(fmt::format("{} of {} failed, and no statistic counts {}: {}", count,
                                 counted(plan.rows(), "trial"), count == 1 ? "it" : "them", reason));
  add_expectations(document, results, judgements);
  const std::vector<MetricGroup> groups = drawn_groups(document, results);
  if (results.failed(base_cell(results, {})) < plan.trials()) {
    add_parameter_figures(document, results, groups);
    add_differences(document, results);
    add_distributions(document, results, groups);
    add_budget(document, results);
    document.heading("Statistics");
    add_long_table(document, statistics_table(results));
  }
  add_replays(document, results);
  document.details("The first cell's resolved scenario", plan.cells().front().scenario->to_yaml());
  return document;
}

}  // namespace plumbline
