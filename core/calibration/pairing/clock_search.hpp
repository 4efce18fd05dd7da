#pragma once

#include "streams.hpp"

namespace plumbline {

struct ClockSearch {
  double time_offset = 0;
  std::optional<double> rival;  ///< Another offset that fits about as well.
  std::vector<CalibrationDiagnostics::OffsetScore> curve;
  double drift = 0;  ///< As in StreamTiming. Roughly, and only if no constant offset fits.
};

/// Finds the clock offset to about a sample, however large it is. The two speed profiles, which no mount and
/// no slip of convention changes, propose offsets; the poses then choose among them.
ClockSearch search_clock_offset(const Streams& streams);

}  // namespace plumbline
