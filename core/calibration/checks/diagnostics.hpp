#pragma once

#include "calibration/solving/pair_fit.hpp"

namespace plumbline {

/// The residuals and the overlaid paths of a finished fit.
CalibrationDiagnostics diagnose(const Evidence& evidence, const Fit& fit);

}  // namespace plumbline
