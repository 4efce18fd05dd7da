#include "sweep_differences.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "sweep/paired_differences.hpp"
#include "sweep_figures.hpp"

namespace plumbline {
namespace {

std::string finding(const PairedDifference& difference) {
  if (!(std::abs(difference.mean) > difference.margin)) return "no clear difference";
  return (difference.mean < 0 ? difference.subject : difference.baseline).name + " is lower";
}

Table difference_table(const SweepPlan& plan, const std::vector<PairedDifference>& differences,
                       size_t most_rows) {
  // Between cells, the method is in the column of the difference already.
  const bool only_methods = std::ranges::all_of(
      differences, [](const PairedDifference& one) { return one.subject.cell != one.baseline.cell; });
  const auto is_shown = [&](const Axis& axis) { return !only_methods || axis.key != kMethodKey; };
  Table table{"differences"};
  for (const Axis& axis : plan.axes()) {
    if (is_shown(axis)) table.columns.push_back(axis.key);
  }
  const size_t keys = table.columns.size();
  table.columns.insert(table.columns.end(),
                       {"metric", "paired difference", "mean", "95 % interval", "pairs", "finding"});
  for (const PairedDifference& one : differences) {
    if (table.rows.size() == most_rows) {
      table.rows.emplace_back(table.columns.size(), "")[keys] = kRestNote;
      break;
    }
    auto& row = table.rows.emplace_back();
    for (size_t axis = 0; axis < plan.axes().size(); ++axis) {
      if (is_shown(plan.axes()[axis])) row.push_back(plan.cells()[one.subject.cell].values[axis]);
    }
    row.insert(row.end(),
               {one.quantity, one.subject.name + " - " + one.baseline.name, fmt::format("{:.3g}", one.mean),
                std::isnan(one.margin)
                    ? "none"
                    : fmt::format("{:.3g} to {:.3g}", one.mean - one.margin, one.mean + one.margin),
                one.pairs == plan.trials() ? std::to_string(one.pairs)
                                           : fmt::format("{} of {}", one.pairs, plan.trials()),
                finding(one)});
  }
  return table;
}

}  // namespace

std::string differences_text(const SweepResults& results) {
  std::vector<PairedDifference> differences = paired_differences(results);
  std::erase_if(differences, [](const PairedDifference& one) { return !one.against_reference; });
  return differences.empty() ? "" : "\n" + difference_table(results.plan(), differences, 32).to_text();
}

void add_differences(Document& document, const SweepResults& results) {
  std::vector<PairedDifference> differences = paired_differences(results);
  if (differences.empty()) return;
  std::ranges::stable_partition(differences, &PairedDifference::against_reference);
  document.heading("Paired differences");
  document.paragraph(
      "The estimators meet the same draws, so each trial gives one difference. The interval is Student's, "
      "for "
      "the mean of those, and holds for each row alone. A trial in which either has no value is left out.");
  document.table(difference_table(results.plan(), differences, 200));
}

}  // namespace plumbline
