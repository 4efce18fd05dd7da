#pragma once

#include "document.hpp"
#include "sweep/verdicts.hpp"

namespace plumbline {

/// For a terminal: each value beside its limit, where each expectation stops holding, the commands that
/// replay the worst trials, and the outcome. Empty without judgements.
std::string expectations_text(const SweepPlan& plan, const std::vector<Judgement>& judgements);
/// The same in a report, with each statistic and its limit drawn against the numeric key.
void add_expectations(Document& document, const SweepResults& results,
                      const std::vector<Judgement>& judgements);

}  // namespace plumbline
