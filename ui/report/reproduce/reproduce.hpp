#pragma once

#include <functional>
#include <map>

#include "report/document.hpp"
#include "sweep/scheduler.hpp"

namespace plumbline {

/// Runs the experiments behind the papers' tables and figures, and writes them up.
Document reproduce(const std::function<void(const std::string& stage)>& announce);

/// The report's sections, and what they find. A sentence that draws a conclusion is made from the figures.
struct Report {
  Document body{""};
  std::vector<Finding> findings;
  std::vector<Finding> shortfalls;  ///< Where ours loses, or a paper is not reproduced.
};

// The sections, in order.
void add_corrections(Report& report);
void add_paper_calibration(Report& report);
void add_best_calibration(Report& report);
void add_studies(Report& report);
void add_navigation(Report& report);
void add_slam(Report& report);
void add_model_choices(Report& report);

/// The seed of everything in the report.
inline constexpr std::uint64_t kReportSeed = 1;

/// A finished sweep, kept with its plan.
class Study {
 public:
  /// `settings` are as for --set, and `varied` as for --vary.
  Study(const std::string& scenario, const std::vector<std::string>& settings, size_t trials,
        const std::vector<std::string>& varied = {});
  explicit Study(SweepPlan plan);

  [[nodiscard]] const SweepResults& results() const { return results_; }
  [[nodiscard]] MetricSummary summary(std::string_view metric, size_t cell = 0) const {
    return results_.summary(cell, results_.metric_index(metric));
  }

 private:
  std::unique_ptr<SweepPlan> plan_;
  SweepResults results_;
};

/// A length or an angle in thousandths of its SI unit, for a table.
std::string milli(double value, int decimals = 1);
/// "a", "a and b" or "a, b and c".
std::string listed(const std::vector<std::string>& items);
/// The value of a key that holds one number.
double number_in(const Scenario& scenario, const std::string& key);

}  // namespace plumbline
