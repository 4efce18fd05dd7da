#pragma once

#include <utility>

#include "mount_solver.hpp"

namespace plumbline {

/// The start with its hidden directions held and its scale given to the right recording, and what may move.
std::pair<MountEstimate, ParameterMatrix> initial_state(const Start& start,
                                                        const Observability& observability,
                                                        const CalibrationOptions& options, bool free_scale);

/// Marks the motions that it leaves out.
Fit best_at_rest(Evidence& evidence, const Start& start, const Observability& observability,
                 const CalibrationOptions& options);

/// Refines the clock's offset unless the options fix it, and matches `evidence` anew at the result.
Fit best_in_time(const Streams& streams, ClockSearch& clock, Evidence& evidence, const Start& start,
                 const Observability& observability, const CalibrationOptions& options);

}  // namespace plumbline
