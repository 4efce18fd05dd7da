#pragma once

#include "variogram.hpp"

namespace plumbline {

struct Levels {
  TermVector variances = TermVector::Zero();  ///< 0 for a term that the variogram does not need.
  double wander_time = 0;                     ///< s
  bool wander_time_at_limit = false;
  double deviance = 0;
};

/// The fewest terms that explain a variogram, none of them negative. It must have cells.
Levels fit_levels(const std::vector<VariogramCell>& cells);

/// Scales the levels so that they give the median misfit near the main span. Real errors have heavy tails and
/// other shapes than the model's, and a robust calibration feels their bulk at that span.
void match_medians(const Comparison& comparison, Levels& levels);

}  // namespace plumbline
