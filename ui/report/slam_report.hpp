#pragma once

#include "document.hpp"
#include "io/recordings/laser_replay.hpp"

namespace plumbline {

/// The map of a laser log, with the path and the fixed scanners on it. Its figure is attached as map.svg.
Document slam_report(const std::string& log, const LaserReplay& replay, const SlamOptions& options,
                     const std::vector<FixedRecording>& fixed);

}  // namespace plumbline
