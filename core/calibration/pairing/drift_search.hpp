#pragma once

#include "clock_search.hpp"

namespace plumbline {

/// For a recording so long that its clocks slide apart by a good part of a motion: the same clock with a
/// rough drift, and the offset at the middle. Nothing unless the turns then agree far better.
std::optional<ClockSearch> search_clock_drift(const Streams& streams, const ClockSearch& clock);

}  // namespace plumbline
