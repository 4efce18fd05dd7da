#pragma once

#include "engine/recorded_run.hpp"
#include "report/figure.hpp"

namespace plumbline {

/// The footprint's error seen from above, for the `count` corrections that stray least.
Figure wander(const Trace& trace, size_t count, std::string name, std::string title);
/// Each correction's drift against time, in mm.
Figure drift_figure(const Trace& trace, std::string name, std::string title);
/// Runs whole_body at a range of lags.
Figure drift_against_lag();

}  // namespace plumbline
