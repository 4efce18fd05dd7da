#pragma once

#include <array>
#include <functional>

#include "carmen_log.hpp"
#include "mapping/slam/fast_slam.hpp"
#include "plumbline/measurements.hpp"
#include "scanners_file.hpp"

namespace plumbline {

/// The directions of a scanner's beams, where they differ from what its log says.
struct BeamLayout {
  std::optional<std::array<double, 2>> end_angles;  ///< Of the first and last beams, in radians.
  bool upside_down = false;                         ///< The beams run clockwise.

  [[nodiscard]] LaserScan oriented(LaserScan scan) const;
};

struct FixedRecording {
  ScannerEntry entry;
  CarmenLog log;
};

/// Reads a list of fixed scanners, and the log of each.
std::vector<FixedRecording> read_fixed_recordings(const std::filesystem::path& list);

struct LaserReplay {
  Trajectory map_from_foot;  ///< For each scan. Its times are in `stamps_ns`.
  std::vector<std::int64_t> stamps_ns;
  std::vector<std::optional<PoseEstimate>> scanners;  ///< For each fixed recording.
  OccupancyGrid map;
  std::vector<std::string> warnings;  ///< The logs' own included.
};

/// Plays a robot's log, with the fixed scanners' in step, into a filter that has had no scans or scanners
/// yet, and draws the map of the final path. `progress` is told how many scans have been played.
LaserReplay replay_laser_log(const CarmenLog& log, const BeamLayout& beams,
                             const std::vector<FixedRecording>& fixed, FastSlam& slam,
                             const std::function<void(size_t)>& progress = {});

}  // namespace plumbline
