#pragma once

#include "observability.hpp"

namespace plumbline {

/// Puts the hidden directions at zero, or at what the options say was measured.
MountEstimate hold_hidden(MountEstimate estimate, const Observability& observability,
                          const CalibrationOptions& options);

/// The covariance of all parameters, from that of the free ones. A held direction gets the variance of its
/// measurement, or that of a blind guess, and passes it on to the parameters that depend on it.
ParameterMatrix with_hidden_variance(const ParameterMatrix& covariance, const ParameterMatrix& information,
                                     const ParameterMatrix& free, const Observability& observability,
                                     const CalibrationOptions& options);

/// For each hidden direction, a sentence with the motion that would fix it.
std::vector<std::string> hidden_warnings(const Observability& observability,
                                         const CalibrationOptions& options);

}  // namespace plumbline
