#pragma once

#include "expectation.hpp"
#include "sweep_results.hpp"

namespace plumbline {

/// How one expectation fared in one cell.
struct Verdict {
  double value = NAN;  ///< NaN if no trial gave the metric.
  size_t count = 0;    ///< The trials behind the value.
  bool met = false;
  /// The trial furthest on the wrong side, or the first that failed.
  std::optional<size_t> worst_trial;
};

/// Two neighbouring values of the varied key, of which only one meets the expectation.
struct Crossing {
  double met_at = 0;
  double missed_at = 0;
  double estimate = NAN;  ///< Where the statistic reaches its limit; NaN if it cannot be interpolated.
};

/// The cells that differ only in the sweep's one numeric key, in rising order of it.
struct Profile {
  std::vector<size_t> cells;
  std::vector<double> keys;
  std::vector<Crossing> crossings;
};

struct Judgement {
  Expectation expectation;
  std::vector<Verdict> verdicts;  ///< One for each cell.
  std::vector<Profile> profiles;  ///< None without a numeric_axis().

  [[nodiscard]] bool met() const;
  /// The cell whose value is furthest on the wrong side, among those that have a worst trial.
  [[nodiscard]] std::optional<size_t> worst_cell() const;
};

/// The only axis that takes several numbers. Nothing if there is none, or more than one.
std::optional<size_t> numeric_axis(const SweepPlan& plan);

/// One judgement for each expectation. If there are any, and trials failed that none of them allows, then
/// also the missed "failed <= 0".
std::vector<Judgement> judge(const SweepResults& results, const std::vector<Expectation>& expectations);

}  // namespace plumbline
