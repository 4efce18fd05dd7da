#include "sweep_results.hpp"

#include <fmt/format.h>

#include "geometry/statistics.hpp"
#include "io/recordings/recordings.hpp"

namespace plumbline {

void SweepResults::append(const Outcome& outcome) {
  if (outcome.metrics.empty()) {
    metrics_.resize(metrics_.size() + plan_->metric_names().size(), NAN);
    if (!first_failure_) first_failure_ = rows_;
    first_failed_trials_.try_emplace(rows_ / plan_->trials(), rows_ % plan_->trials());
    failed_.resize(plan_->cells().size());
    ++failed_[rows_ / plan_->trials()];
    ++reasons_[reasons_.size() < 20 || reasons_.contains(outcome.failure) ? outcome.failure
                                                                          : "Other reasons; see trials.csv."];
  }
  metrics_.insert(metrics_.end(), outcome.metrics.begin(), outcome.metrics.end());
  ++rows_;
  summaries_.clear();
}

size_t SweepResults::metric_index(std::string_view name) const {
  const auto& names = plan_->metric_names();
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) throw std::logic_error(fmt::format("There is no metric named {}.", name));
  return found - names.begin();
}

std::optional<size_t> SweepResults::first_failed_trial(size_t cell) const {
  const auto found = first_failed_trials_.find(cell);
  return found == first_failed_trials_.end() ? std::nullopt : std::optional(found->second);
}

double SweepResults::value(size_t cell, size_t trial, size_t metric) const {
  const size_t row = cell * plan_->trials() + trial;
  return row < rows_ ? metrics_[row * plan_->metric_names().size() + metric] : NAN;
}

std::optional<size_t> SweepResults::trial_with(size_t cell, size_t metric, double wanted) const {
  for (size_t trial = 0; trial < plan_->trials(); ++trial) {
    if (value(cell, trial, metric) == wanted) return trial;
  }
  return std::nullopt;
}

std::vector<double> SweepResults::values(size_t cell, size_t metric) const {
  std::vector<double> found;
  for (size_t row = cell * plan_->trials(); row < std::min(rows_, (cell + 1) * plan_->trials()); ++row) {
    const double value = metrics_[row * plan_->metric_names().size() + metric];
    if (!std::isnan(value)) found.push_back(value);
  }
  return found;
}

MetricSummary SweepResults::summary(size_t cell, size_t metric) const {
  const auto [entry, is_new] = summaries_.try_emplace({cell, metric});
  MetricSummary& result = entry->second;
  const std::vector<double> found = is_new ? values(cell, metric) : std::vector<double>();
  if (found.empty()) return result;
  result = {found.size(),          mean(found),
            median(found),         standard_deviation(found),
            quantile(found, 0.95), std::ranges::max(found)};
  result.min = std::ranges::min(found);
  result.worst = plan_->metrics()[metric].is_success ? result.min : result.max;
  result.worst_trial = trial_with(cell, metric, result.worst).value_or(0);
  return result;
}

std::string trials_header(const SweepPlan& plan) {
  std::string text = "cell,trial,";
  for (const Axis& axis : plan.axes()) text += csv_text(axis.key) + ",";
  return text + fmt::format("{},failure\n", fmt::join(plan.metric_names(), ","));
}

void append_trial_line(const SweepPlan& plan, size_t row, const Outcome& outcome, std::string& text) {
  fmt::memory_buffer line;
  fmt::format_to(fmt::appender(line), "{},{},", row / plan.trials(), row % plan.trials());
  for (const std::string& value : plan.cells()[row / plan.trials()].values)
    fmt::format_to(fmt::appender(line), "{},", csv_text(value));
  for (size_t i = 0; i < plan.metric_names().size(); ++i) {
    if (i < outcome.metrics.size() && !std::isnan(outcome.metrics[i]))
      fmt::format_to(fmt::appender(line), "{}", outcome.metrics[i]);
    line.push_back(',');
  }
  text.append(line.data(), line.size());
  if (outcome.metrics.empty()) text += csv_text(outcome.failure);
  text += '\n';
}

}  // namespace plumbline
