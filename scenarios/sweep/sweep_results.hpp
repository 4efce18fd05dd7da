#pragma once

#include <deque>
#include <map>

#include "sweep_plan.hpp"

namespace plumbline {

struct MetricSummary {
  size_t count = 0;  ///< Trials that have this metric; if none do, the rest is meaningless.
  double mean = 0;
  double median = 0;
  double deviation = 0;
  double p95 = 0;
  double max = 0;
  double worst = 0;  ///< The largest value, or the smallest where higher is better.
  size_t worst_trial = 0;
  double min = 0;

  /// Half the width of the mean's 95 % confidence interval.
  [[nodiscard]] double margin() const { return count == 0 ? 0 : 1.96 * deviation / std::sqrt(count); }
};

/// The outcomes of a sweep's rows, in order, at eight bytes a metric.
class SweepResults {
 public:
  explicit SweepResults(const SweepPlan& plan) : plan_(&plan) {}

  void append(const Outcome& outcome);
  [[nodiscard]] size_t rows() const { return rows_; }
  [[nodiscard]] const SweepPlan& plan() const { return *plan_; }

  [[nodiscard]] size_t metric_index(std::string_view name) const;
  /// NaN if the trial failed, has not run, or lacks the metric.
  [[nodiscard]] double value(size_t cell, size_t trial, size_t metric) const;
  /// The first trial in which a metric has this value.
  [[nodiscard]] std::optional<size_t> trial_with(size_t cell, size_t metric, double wanted) const;
  /// A metric in each of a cell's trials that has it.
  [[nodiscard]] std::vector<double> values(size_t cell, size_t metric) const;
  [[nodiscard]] MetricSummary summary(size_t cell, size_t metric) const;
  [[nodiscard]] size_t failed(size_t cell) const { return cell < failed_.size() ? failed_[cell] : 0; }
  /// How many trials failed for each reason. Only the first few distinct reasons are told apart.
  [[nodiscard]] const std::map<std::string, size_t>& reasons() const { return reasons_; }
  [[nodiscard]] std::optional<size_t> first_failure() const { return first_failure_; }
  [[nodiscard]] std::optional<size_t> first_failed_trial(size_t cell) const;

 private:
  const SweepPlan* plan_;
  size_t rows_ = 0;
  std::deque<double> metrics_;  ///< Grows without copying.
  std::vector<size_t> failed_;
  std::map<std::string, size_t> reasons_;
  std::optional<size_t> first_failure_;
  std::map<size_t, size_t> first_failed_trials_;  ///< By cell.
  mutable std::map<std::pair<size_t, size_t>, MetricSummary>
      summaries_;  ///< By cell and metric, until the next row.
};

std::string trials_header(const SweepPlan& plan);
/// One line of trials.csv. Its numbers read back exactly.
void append_trial_line(const SweepPlan& plan, size_t row, const Outcome& outcome, std::string& text);

}  // namespace plumbline
