#pragma once

#include "calibration/pairing/evidence.hpp"

namespace plumbline {

/// Removes poses at rest that spoil the fit of all the others, and returns their rows. A median cannot find
/// them in a short list, since each spreads its error over most of it.
std::vector<int> drop_wild_poses(Evidence& evidence);

}  // namespace plumbline
