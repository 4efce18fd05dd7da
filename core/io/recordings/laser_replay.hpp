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
  LaserLog log;
};

/// Reads a list of fixed scanners, and the log of each.
std::vector<FixedRecording> read_fixed_recordings(const std::filesystem::path& list);

struct LaserReplay {
  Trajectory map_from_foot;  ///< For each scan. Its times are in `stamps_ns`.
  std::vector<std::int64_t> stamps_ns;
  std::vector<std::optional<PoseEstimate>> scanners;  ///< For each fixed recording.
  OccupancyGrid map;
  size_t updates = 0;
  double agreement = NAN;             ///< As in MapReview.
  std::vector<std::string> warnings;  ///< The logs' own included.
};

struct ReplayOptions {
  SlamOptions filter;  ///< Its mount counts, not the log's.
  BeamLayout beams;
  bool free_misses =
      false;  ///< Beams with no return mark the map free, as far as the usable range or a wall.
  std::function<void(size_t)> progress;  ///< Is told how many scans have been played.
};

/// Plays a robot's log, with the fixed scanners' in step, into a filter. Then it draws the map of the final
/// path, and reviews it.
LaserReplay replay_laser_log(LaserLog log, const std::vector<FixedRecording>& fixed,
                             const ReplayOptions& options);

}  // namespace plumbline
