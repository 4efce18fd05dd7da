#pragma once

#include "sweep_results.hpp"

namespace plumbline {

/// What each noise source adds to each metric, from a sweep that switches them on one at a time. Any other
/// axes stay at their first values.
struct ErrorBudget {
  struct Part {
    std::string source;
    double rms = 0;
    double share = 0;       ///< Its mean square over the sum of all the sources', from 0 to 1.
    bool is_whole = false;  ///< The cell with every source at once, which counts in no sum.
  };
  struct Line {
    std::vector<Part> parts;  ///< In the axis's order.
    double summed_rms = 0;
  };

  size_t axis = 0;
  std::vector<Line> lines;  ///< One for each metric.
  size_t failed = 0;        ///< Trials.
};

/// Nothing if the sweep does not vary kBudgetKey.
std::optional<ErrorBudget> error_budget(const SweepResults& results);

}  // namespace plumbline
