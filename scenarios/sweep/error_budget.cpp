#include "error_budget.hpp"

#include "geometry/rotation.hpp"
#include "geometry/statistics.hpp"
#include "study_file.hpp"

namespace plumbline {

std::optional<ErrorBudget> error_budget(const SweepResults& results) {
  const SweepPlan& plan = results.plan();
  const auto axis = std::ranges::find(plan.axes(), kBudgetKey, &Axis::key);
  if (axis == plan.axes().end()) return std::nullopt;
  ErrorBudget budget{.axis = static_cast<size_t>(axis - plan.axes().begin())};
  const size_t stride = plan.stride(budget.axis);
  for (size_t i = 0; i < axis->values.size(); ++i) budget.failed += results.failed(i * stride);
  for (size_t metric = 0; metric < plan.metrics().size(); ++metric) {
    ErrorBudget::Line& line = budget.lines.emplace_back();
    double total = 0;
    for (size_t i = 0; i < axis->values.size(); ++i) {
      line.parts.push_back({.source = axis->values[i],
                            .rms = root_mean_square(results.values(i * stride, metric)),
                            .is_whole = axis->values[i] == "all"});
      total += line.parts.back().is_whole ? 0 : square(line.parts.back().rms);
    }
    for (ErrorBudget::Part& part : line.parts) part.share = total > 0 ? square(part.rms) / total : 0;
    line.summed_rms = std::sqrt(total);
  }
  return budget;
}

}  // namespace plumbline
