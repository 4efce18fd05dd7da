#pragma once

#include "sweep_results.hpp"

namespace plumbline {

/// The key whose values are rival estimators, each in a cell of its own.
inline constexpr const char* kMethodKey = "method";

/// One estimator's metric less another's, trial by trial. Both met the same draws, so the luck that they
/// share cancels.
struct PairedDifference {
  struct Side {
    std::string name;  ///< A method, or a correction's label.
    size_t cell = 0;
    size_t metric = 0;
  };

  std::string quantity;  ///< The metric's name, or its group's.
  Side subject;
  Side baseline;
  bool against_reference =
      false;         ///< Whether the baseline is the first method, or the recommended correction.
  size_t pairs = 0;  ///< Trials in which both have a value; at least one.
  size_t lower = 0;  ///< Pairs in which the subject's value is the lower one.
  double mean = 0;
  double margin = NAN;  ///< Half the width of the mean's 95 % interval; NaN for a single pair.
};

/// Between the cells that differ only in `method`, then between the corrections within each cell.
std::vector<PairedDifference> paired_differences(const SweepResults& results);

struct Interval {
  double low = NAN;
  double high = NAN;
};

/// The 95 % interval of a metric's mean in one cell: Student's, or Wilson's for a share of successes, which
/// stays within 0 and 1 and is not empty when all succeed. NaN for fewer than two values.
Interval mean_interval(const SweepResults& results, size_t cell, size_t metric);

/// The 97.5 % point of Student's t distribution, to within 0.1 %.
double student_t_975(size_t degrees_of_freedom);

}  // namespace plumbline
