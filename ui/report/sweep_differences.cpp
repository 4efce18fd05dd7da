#include "sweep_differences.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "sweep/paired_differences.hpp"
#include "sweep_figures.hpp"

namespace plumbline {
namespace {

std::string finding(const SweepPlan& plan, const PairedDifference& difference) {
  if (difference.pairs < 2) return "one pair cannot tell";
  if (!(std::abs(difference.mean) > difference.margin)) return "no clear difference";
  if (plan.metrics()[difference.subject.metric].is_success)
    return (difference.mean > 0 ? difference.subject : difference.baseline).name + " succeeds more often";
  return (difference.mean < 0 ? difference.subject : difference.baseline).name + " is lower";
}

Table difference_table(const SweepResults& results, const std::vector<PairedDifference>& differences,
                       size_t most_rows, Naming naming) {
  const SweepPlan& plan = results.plan();
  const bool words = naming == Naming::kInWords;
  // Between cells, the method is in the column of the difference already.
  const bool only_methods = std::ranges::all_of(
      differences, [](const PairedDifference& one) { return one.subject.cell != one.baseline.cell; });
  const auto is_shown = [&](const Axis& axis) { return !only_methods || axis.key != kMethodKey; };
  Table table{"differences"};
  const AxisColumns axes(plan, naming);
  for (size_t axis = 0; axis < plan.axes().size(); ++axis) {
    if (is_shown(plan.axes()[axis])) table.columns.push_back(axes.names()[axis]);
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
      if (is_shown(plan.axes()[axis])) row.push_back(axes.of(one.subject.cell)[axis]);
    }
    const HandyQuantity quantity = words ? metric_quantity(results, one.subject.metric) : HandyQuantity{};
    row.insert(row.end(),
               {words ? quantity.label() : one.quantity, one.subject.name + " - " + one.baseline.name,
                quantity.number(one.mean), quantity.range(one.mean - one.margin, one.mean + one.margin),
                one.pairs == plan.trials() ? std::to_string(one.pairs)
                                           : fmt::format("{} of {}", one.pairs, plan.trials()),
                finding(plan, one)});
  }
  return table;
}

}  // namespace

std::string differences_text(const SweepResults& results) {
  std::vector<PairedDifference> differences = paired_differences(results);
  std::erase_if(differences, [](const PairedDifference& one) { return !one.against_reference; });
  return differences.empty()
             ? ""
             : "\n" + difference_table(results, differences, 32, Naming::kAsInFiles).to_text();
}

void add_differences(Document& document, const SweepResults& results) {
  std::vector<PairedDifference> differences = paired_differences(results);
  if (differences.empty()) return;
  std::ranges::stable_partition(differences, &PairedDifference::against_reference);
  document.heading("Paired differences");
  document.paragraph(
      "The estimators meet the same draws, so each trial gives one difference. The interval is Student's, "
      "for "
      "the mean of those, and holds for each row alone. A trial in which either has no value is left out. "
      "The finding names the one with the lower error, or with more successes.");
  add_long_table(document, difference_table(results, differences, 200, Naming::kInWords));
}

}  // namespace plumbline
