#pragma once

#include "verdicts.hpp"

// Results as JSON. Each carries the program's version, the seed and the resolved scenario.

namespace plumbline {

std::string run_json(const Scenario& scenario, TrialId trial, const Outcome& outcome);
std::string summary_json(const SweepResults& results, const std::vector<Judgement>& judgements = {});
/// What decides a sweep's rows: the part of its summary that is known before it runs.
std::string sweep_settings_json(const SweepPlan& plan);
/// A stored sweep.json in which only the estimators' revisions are replaced.
std::string with_present_revisions(const Text& stored, const SweepPlan& plan);

}  // namespace plumbline
