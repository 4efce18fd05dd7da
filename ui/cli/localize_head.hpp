#pragma once

#include "localize_account.hpp"

namespace plumbline {

/// Reads --head. It is another file than the one that `calibrate` had from the robot, and may or may not need
/// the same mends. `choice` is "apply", "skip", or "auto" for the reading that keeps the foot on a floor, by
/// the device's poses in `run`. Throws NoAnswer if those cannot tell. Notes in `run` what was applied.
PoseLog read_head(const std::string& path, const std::string& choice, Localization& run);

}  // namespace plumbline
