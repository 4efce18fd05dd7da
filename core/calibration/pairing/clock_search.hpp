#pragma once

#include "evidence.hpp"

namespace plumbline {

/// About `most` matches at this offset, and the informative motions between them.
Evidence evidence_in_time(const Streams& streams, double time_offset, size_t most);

struct ClockSearch {
  double time_offset = 0;
  std::optional<double> rival;  ///< Another offset that fits about as well.
  std::vector<CalibrationDiagnostics::OffsetScore> curve;
};

/// Finds the clock offset to about a sample, however large it is. The two speed profiles, which no mount and
/// no slip of convention changes, propose offsets; the poses then choose among them.
ClockSearch search_clock_offset(const Streams& streams);

}  // namespace plumbline
