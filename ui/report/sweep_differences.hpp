#pragma once

#include "document.hpp"
#include "sweep/sweep_results.hpp"

namespace plumbline {

/// For a terminal: each estimator's paired difference from the reference. Empty if none are compared.
std::string differences_text(const SweepResults& results);
/// Every pair, in a report.
void add_differences(Document& document, const SweepResults& results);

}  // namespace plumbline
