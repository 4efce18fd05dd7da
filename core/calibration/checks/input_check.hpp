#pragma once

#include "calibration/solving/mount_solver.hpp"

namespace plumbline {

/// Throws InputError for a bad option, or a value that is not finite.
void validate_input(const CalibrationData& data, const CalibrationOptions& options,
                    const MountSolver& solver);

}  // namespace plumbline
