#pragma once

#include "engine/recorded_run.hpp"
#include "report/figure.hpp"

namespace plumbline {

/// The footprint's error seen from above.
Figure wander(const Trace& trace, bool with_uncorrected, std::string name, std::string title);
/// Each correction's drift against time, in mm.
Figure drift_figure(const Trace& trace, std::string name, std::string title);
/// Runs whole_body at a range of lags.
Figure drift_against_lag();

}  // namespace plumbline
