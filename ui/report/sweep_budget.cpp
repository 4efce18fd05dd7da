#include <fmt/format.h>

#include "sweep/error_budget.hpp"
#include "sweep_figures.hpp"

namespace plumbline {
namespace {

Table budget_table(const SweepResults& results, const ErrorBudget& budget, const std::string& name,
                   bool words) {
  const SweepPlan& plan = results.plan();
  Table table{name, {"metric"}};
  for (const ErrorBudget::Part& part : budget.lines[0].parts)
    table.columns.push_back(part.is_whole ? "RMS with all"
                                          : (words ? in_words(part.source) : part.source) + " [%]");
  table.columns.emplace_back("RMS of the parts summed");
  for (size_t metric = 0; metric < budget.lines.size(); ++metric) {
    if (plan.metrics()[metric].is_success) continue;  // A share of successes is no sum of errors.
    if (words && budget.lines[metric].summed_rms == 0 && results.summary(0, metric).max == 0) continue;
    const HandyQuantity quantity = member_quantity(results, metric);
    const auto size = [&](double rms) { return words ? quantity.number(rms) : fmt::format("{:.3g}", rms); };
    auto& row = table.rows.emplace_back(1, words ? quantity.label() : plan.metric_names()[metric]);
    for (const ErrorBudget::Part& part : budget.lines[metric].parts)
      row.push_back(part.is_whole ? size(part.rms) : fmt::format("{:.1f}", 100 * part.share));
    row.push_back(size(budget.lines[metric].summed_rms));
  }
  return table;
}

}  // namespace

void add_error_budget(Document& document, const SweepResults& results, const std::string& name,
                      Naming naming) {
  const SweepPlan& plan = results.plan();
  const ErrorBudget budget = error_budget(results).value();
  const std::vector<MetricGroup> groups = metric_groups(plan);
  const auto errors = std::ranges::find_if(groups, [&](const MetricGroup& group) {
    return !plan.metrics()[group.lead].is_success && budget.lines[group.lead].summed_rms > 0;
  });
  const std::string held = cell_words(plan, 0, {budget.axis});
  document.paragraph(fmt::format(
      "Each noise source ran alone for {}{}, and {} failed. Its share is its mean square over the sum of "
      "them all. "
      "The parts add up to the whole only as far as the estimator is linear and does not adapt its weights.",
      counted(plan.trials(), "trial"), held.empty() ? "" : ", with " + held, budget.failed));
  document.table(budget_table(results, budget, name, naming == Naming::kInWords));
  if (errors == groups.end()) return;
  Figure figure{.name = name,
                .title = fmt::format("Error budget of {} in {}", member_quantity(results, errors->lead).words,
                                     plan.source().name),
                .x_label = "Noise source",
                .y_label = "Share of the mean square [%]",
                .series = {{"", Color::kBlue, Series::Style::kBars}},
                .from_zero = true};
  for (const ErrorBudget::Part& part : budget.lines[errors->lead].parts) {
    if (part.is_whole) continue;
    figure.series[0].add(figure.x_categories.size(), 100 * part.share);
    figure.x_categories.push_back(in_words(part.source));
  }
  document.figure(figure);
}

}  // namespace plumbline
