#pragma once

#include <span>

#include "plumbline/calibration.hpp"

namespace plumbline {

/// Other valleys in the curve of the clock search that are nearly as deep as the estimate's, or deeper.
struct RivalOffsets {
  using Score = CalibrationDiagnostics::OffsetScore;

  Score own;                  ///< The bottom of the valley in which the estimate lies.
  std::vector<Score> rivals;  ///< At least one; the deepest first.
  /// s. The gap between the curve's valleys, shallow ones included, if they are evenly spaced.
  std::optional<double> period;
};

/// Nothing if the estimate's valley stands alone.
std::optional<RivalOffsets> rival_offsets(std::span<const CalibrationDiagnostics::OffsetScore> curve,
                                          double time_offset);

}  // namespace plumbline
