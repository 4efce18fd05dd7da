#include "paired_differences.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "geometry/statistics.hpp"

namespace plumbline {
namespace {

using Side = PairedDifference::Side;

/// With more rivals than this, every pair would swamp the summary, so each meets only the reference.
constexpr size_t kMostForAllPairs = 12;

void measure(const SweepResults& results, PairedDifference& difference) {
  std::vector<double> values;
  for (size_t trial = 0; trial < results.plan().trials(); ++trial) {
    const double value = results.value(difference.subject.cell, trial, difference.subject.metric) -
                         results.value(difference.baseline.cell, trial, difference.baseline.metric);
    if (!std::isnan(value)) values.push_back(value);
  }
  difference.pairs = values.size();
  difference.lower = std::ranges::count_if(values, [](double value) { return value < 0; });
  difference.mean = mean(values);
  if (values.size() > 1)
    difference.margin =
        student_t_975(values.size() - 1) * standard_deviation(values) / std::sqrt(values.size());
}

/// The first rival is the reference.
void compare(const SweepResults& results, const std::string& quantity, const std::vector<Side>& rivals,
             std::vector<PairedDifference>& differences) {
  const size_t baselines = rivals.size() > kMostForAllPairs ? 1 : rivals.size();
  for (size_t baseline = 0; baseline < baselines; ++baseline) {
    for (size_t subject = baseline + 1; subject < rivals.size(); ++subject) {
      PairedDifference difference{quantity, rivals[subject], rivals[baseline], baseline == 0};
      measure(results, difference);
      if (difference.pairs > 0) differences.push_back(std::move(difference));
    }
  }
}

void compare_methods(const SweepResults& results, std::vector<PairedDifference>& differences) {
  const SweepPlan& plan = results.plan();
  const size_t axis = std::ranges::find(plan.axes(), kMethodKey, &Axis::key) - plan.axes().begin();
  if (axis == plan.axes().size()) return;
  for (const size_t first : plan.first_cells(axis)) {
    for (size_t metric = 0; metric < plan.metrics().size(); ++metric) {
      std::vector<Side> rivals;
      for (const std::string& method : plan.axes()[axis].values)
        rivals.push_back({method, first + rivals.size() * plan.stride(axis), metric});
      compare(results, plan.metric_names()[metric], rivals, differences);
    }
  }
}

void compare_within(const SweepResults& results, size_t cell, std::vector<PairedDifference>& differences) {
  const std::vector<Metric>& metrics = results.plan().metrics();
  std::vector<Side> rivals;
  for (size_t i = 0; i < metrics.size(); ++i) {
    rivals.insert(metrics[i].leads_group ? rivals.begin() : rivals.end(), {metrics[i].label, cell, i});
    if (i + 1 < metrics.size() && metrics[i + 1].group == metrics[i].group) continue;
    compare(results, metrics[i].group, rivals, differences);
    rivals.clear();
  }
}

}  // namespace

std::vector<PairedDifference> paired_differences(const SweepResults& results) {
  std::vector<PairedDifference> differences;
  compare_methods(results, differences);
  for (size_t cell = 0; cell < results.plan().cells().size(); ++cell)
    compare_within(results, cell, differences);
  return differences;
}

Interval mean_interval(const SweepResults& results, size_t cell, size_t metric) {
  const MetricSummary summary = results.summary(cell, metric);
  if (summary.count < 2) return {};
  if (!results.plan().metrics()[metric].is_success) {
    const double margin = student_t_975(summary.count - 1) * summary.deviation / std::sqrt(summary.count);
    return {summary.mean - margin, summary.mean + margin};
  }
  constexpr double kNormal975 = 1.959964;
  const double weight = kNormal975 * kNormal975 / summary.count;
  const double centre = (summary.mean + weight / 2) / (1 + weight);
  const double margin = std::sqrt(weight * (summary.mean * (1 - summary.mean) + weight / 4)) / (1 + weight);
  return {summary.mean == 0 ? 0 : centre - margin, summary.mean == 1 ? 1 : centre + margin};
}

double student_t_975(size_t degrees_of_freedom) {
  constexpr std::array<double, 6> kFew{INFINITY, 12.7062, 4.3027, 3.1824, 2.7764, 2.5706};
  if (degrees_of_freedom < kFew.size()) return kFew[degrees_of_freedom];
  // Fisher's series in 1 / n about the normal distribution's point.
  const double inverse = 1.0 / static_cast<double>(degrees_of_freedom);
  return 1.959964 + inverse * (2.372272 + inverse * (2.822499 + inverse * 2.555850));
}

}  // namespace plumbline
