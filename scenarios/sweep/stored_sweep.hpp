#pragma once

#include "study_file.hpp"

namespace plumbline {

/// What a sweep's folder says of how it began, perhaps under an earlier release.
struct StoredSweep {
  Text settings;       ///< sweep.json
  std::string header;  ///< The first line of its rows; empty if that was never finished.
};

struct ResumedPlan {
  SweepPlan plan;
  std::vector<std::string> notes;
};

/// The request's plan with the stored columns. A key that the stored sweep did not know keeps its default,
/// which is the behaviour from before the key, whatever the scenario's file now gives. Throws InputError if
/// the request asks for other settings.
ResumedPlan resumed_plan(SweepRequest request, const StoredSweep& stored);

/// Throws an InputError that names the first difference.
void check_same_settings(const KeyFile& stored, const SweepPlan& plan);

/// The estimators of a cell whose revision is not the stored one.
std::vector<std::string> changed_estimators(const KeyFile& stored, const SweepPlan::Cell& cell);

}  // namespace plumbline
