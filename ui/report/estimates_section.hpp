#pragma once

#include "document.hpp"
#include "experiments/calibration/estimates.hpp"

namespace plumbline {

/// A table of the estimates beside the truth, and a figure for each unit. Nothing without estimates.
void add_estimates(Document& document, const std::vector<Estimate>& estimates);

}  // namespace plumbline
