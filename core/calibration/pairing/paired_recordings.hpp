#pragma once

#include "clock_search.hpp"

namespace plumbline {

/// The two recordings, matched instant by instant.
struct PairedRecordings {
  std::optional<Streams> streams;  ///< Empty for poses at rest.
  ClockSearch clock;
  Evidence evidence;
  std::vector<std::string> warnings;
};

/// Pairs poses at rest row by row, and streams by time once their clock offset is found. The result refers to
/// the floor readings of `data`.
PairedRecordings pair_recordings(const CalibrationData& data, const CalibrationOptions& options);

}  // namespace plumbline
