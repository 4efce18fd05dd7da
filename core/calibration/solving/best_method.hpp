#pragma once

#include "pair_fit.hpp"
#include "robust_start.hpp"

namespace plumbline {

/// Robust maximum likelihood for poses at rest. Marks the motions that it leaves out.
Fit best_at_rest(Evidence& evidence, const Start& start, const Observability& observability,
                 const CalibrationOptions& options);

/// Robust maximum likelihood for streams, which refines `time_offset` unless the options fix it, and matches
/// `evidence` anew at the result.
Fit best_in_time(const Streams& streams, double& time_offset, Evidence& evidence, const Start& start,
                 const Observability& observability, const CalibrationOptions& options);

}  // namespace plumbline
