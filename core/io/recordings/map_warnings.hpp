#pragma once

#include <string>
#include <vector>

#include "mapping/slam/logs/map_review.hpp"

namespace plumbline {

/// A review's doubts, each with the options of `slam` that would fit better. The log is as it was mapped, and
/// `upside_down` says whether that option was given.
std::vector<std::string> map_warnings(const MapReview& review, const LaserLog& log, bool upside_down);

}  // namespace plumbline
