#pragma once

#include "calibration/pairing/evidence.hpp"

namespace plumbline {

/// Removes the poses at rest that disagree with the majority, pairs the others anew (see choose_spans), and
/// returns the first rows that went; the evidence's doubt counts any others. A median over motions cannot
/// find them, since each spoils two.
std::vector<int> drop_wild_poses(Evidence& evidence);

}  // namespace plumbline
