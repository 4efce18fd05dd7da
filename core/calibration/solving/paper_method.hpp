#pragma once

#include "calibration/checks/observability.hpp"

namespace plumbline {

/// Two-way rotation: aligns the rotation axes (Eq. 4), solves Eq. 6, then minimises the squares of AX - XB.
MountEstimate paper_two_way(std::span<const Motion> motions);

/// Horizontal motion with floor readings: the linear steps of the Japanese paper's section 2.3, then least
/// squares on its f1, f2 and f3. `start` supplies the held directions, and the yaw if no motion is a pure
/// drive.
MountEstimate paper_horizontal(const Evidence& evidence, const Observability& observability,
                               const MountEstimate& start);

}  // namespace plumbline
