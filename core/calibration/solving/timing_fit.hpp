#pragma once

#include "pair_fit.hpp"

namespace plumbline {

/// What the residuals of a fit say about the timing of its streams.
struct TimingStep {
  StreamTiming timing;  ///< Improved. A part that does not show stays at zero.
  bool settled = true;  ///< Whether the change is too small to need a new matching.
  /// What the doubt about the parts that show adds to the fit's covariance.
  ParameterMatrix covariance = ParameterMatrix::Zero();
};

/// One Gauss-Newton step in the clocks' drift and the filter, with the fit's own parameters free to follow.
/// `evidence` was matched at `time_offset` and `timing`, and `estimate` fitted to it.
TimingStep step_timing(const Streams& streams, double time_offset, const StreamTiming& timing,
                       const Evidence& evidence, const MountEstimate& estimate, const ParameterMatrix& free);

/// For each part that shows, what it is and what was done about it.
std::vector<std::string> timing_warnings(const StreamTiming& timing);

}  // namespace plumbline
