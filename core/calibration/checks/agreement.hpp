#pragma once

#include "calibration/solving/robust_start.hpp"
#include "observability.hpp"

namespace plumbline {

/// How every message about a difference of scale begins.
inline constexpr const char* kScaleDiffers = "The scale differs";

/// Throws Unsolvable if the recordings are not of one rigid body, or if their units cannot be right.
void check_agreement(const Evidence& evidence, const Start& start, const Observability& observability,
                     const CalibrationOptions& options);

/// Warnings about what a finished fit shows, or could not rule out.
std::vector<std::string> convention_warnings(const MountEstimate& estimate, double scale_sigma,
                                             const Evidence& evidence, const Observability& observability);

/// Throws Unsolvable if the floor readings contradict the poses, since they would drag the height with them.
void check_floor(const CalibrationData& data, const Evidence& evidence, const MountEstimate& estimate);

}  // namespace plumbline
