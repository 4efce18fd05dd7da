#pragma once

#include "pair_fit.hpp"

namespace plumbline {

/// To motions of `span` seconds, adds those of twice, four times, ... as long, for as long as the recordings
/// do not drift apart within them. Returns each motion's group, which is 0 for those that were there.
std::vector<int> add_longer_motions(Evidence& evidence, double span, const MountEstimate& estimate);

}  // namespace plumbline
