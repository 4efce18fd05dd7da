#pragma once

#include "document.hpp"
#include "sweep/verdicts.hpp"

namespace plumbline {

/// Statistics of every metric in every cell, cut off after about `most_rows`.
Table summary_table(const SweepResults& results, size_t most_rows);
/// As summary_table, but in words and handy units, and without what a single trial cannot give.
Table statistics_table(const SweepResults& results);
Document sweep_report(const SweepResults& results, const std::string& description,
                      const std::vector<Judgement>& judgements = {});

}  // namespace plumbline
