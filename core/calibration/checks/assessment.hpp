#pragma once

#include "calibration/solving/mount_solver.hpp"

namespace plumbline {

/// What the user gets of a solution: the mount with its covariance, the warnings and the diagnostics. Throws
/// Unsolvable if it cannot be trusted.
CalibrationSummary assess_solution(const CalibrationData& data, const MountSolution& solution,
                                   const CalibrationOptions& options);

}  // namespace plumbline
