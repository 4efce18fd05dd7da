#pragma once

#include "document.hpp"
#include "engine/recorded_run.hpp"

namespace plumbline {

Table metrics_table(const Scenario& scenario, const Outcome& outcome);
/// The signals whose panel starts with these words, against time.
Figure panel_figure(const Trace& trace, std::string_view panel);
Document run_report(const Scenario& scenario, TrialId trial, const RecordedRun& run);

}  // namespace plumbline
