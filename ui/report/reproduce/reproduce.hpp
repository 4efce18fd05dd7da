#pragma once

#include <functional>
#include <map>

#include "report/document.hpp"
#include "sweep/scheduler.hpp"

namespace plumbline {

/// Runs the experiments behind the papers' tables and figures, and writes them up.
Document reproduce(const std::function<void(const std::string& stage)>& announce);

// Its sections, in order.
void add_paper_calibration(Document& document);
void add_best_calibration(Document& document);
void add_studies(Document& document);
void add_navigation(Document& document);
void add_slam(Document& document);
void add_model_choices(Document& document);
void add_corrections(Document& document);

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

}  // namespace plumbline
