#pragma once

#include "document.hpp"
#include "engine/recorded_run.hpp"

namespace plumbline {

Table metrics_table(const Scenario& scenario, const Outcome& outcome);
/// How well a trip's start is known, and whether its plan equals the world. Empty for a scenario without the
/// keys that set those.
std::string trip_conditions(const Scenario& scenario);
Document run_report(const Scenario& scenario, TrialId trial, const RecordedRun& run);
/// The short report of `navigate`. Its first attachment is run.svg.
Document trip_report(const Scenario& scenario, TrialId trial, const RecordedRun& trip);

}  // namespace plumbline
