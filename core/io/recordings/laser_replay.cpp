#include "laser_replay.hpp"

#include <fmt/format.h>

namespace plumbline {
namespace {

/// Plays a fixed scanner's recording in step with the robot's.
class FixedPlayer {
 public:
  FixedPlayer(const FixedRecording& recording, FastSlam& slam)
      : recording_(&recording),
        sighted_at_(recording.entry.sighted_at),
        index_(slam.add_scanner(sighted_at_ ? std::nullopt : std::optional(estimate()))) {}

  void play_until(const LaserRow& robot, FastSlam& slam) {
    for (; next_ < recording_->log.size(); ++next_) {
      const LaserRow row = recording_->log.row(next_);
      if (row.stamp_ns > robot.stamp_ns) break;
      slam.add_fixed_scan(index_, row.scan);
    }
    if (!sighted_at_ || *sighted_at_ > robot.scan.time + 1e-5) return;
    slam.sight_scanner(index_, estimate(), robot.odom_from_foot);
    sighted_at_.reset();
  }

 private:
  [[nodiscard]] PoseEstimate estimate() const {
    return {recording_->entry.pose, recording_->entry.covariance()};
  }

  const FixedRecording* recording_;
  std::optional<double> sighted_at_;  ///< Empty once the sighting has been played.
  size_t index_;
  size_t next_ = 0;
};

std::vector<std::string> warnings_of(const CarmenLog& log, const std::vector<FixedRecording>& fixed,
                                     const FastSlam& slam) {
  std::vector<std::string> warnings = log.warnings();
  for (const FixedRecording& recording : fixed)
    warnings.insert(warnings.end(), recording.log.warnings().begin(), recording.log.warnings().end());
  if (slam.updates() == 1 && log.size() > 1)
    warnings.emplace_back("The odometry never moves, so only the first scan was mapped.");
  for (size_t i = 0; i < fixed.size(); ++i) {
    if (slam.has_matched(i)) continue;
    warnings.push_back(fmt::format("{} never matched the robot's scans. Check its pose and its clock.",
                                   quote(fixed[i].entry.log)));
  }
  return warnings;
}

}  // namespace

LaserScan BeamLayout::oriented(LaserScan scan) const {
  if (end_angles) {
    const auto [first, last] = *end_angles;
    scan.first_angle = first;
    scan.angle_step = (last - first) / std::max<size_t>(scan.ranges.size() - 1, 1);
  }
  scan.first_angle *= upside_down ? -1 : 1;
  scan.angle_step *= upside_down ? -1 : 1;
  return scan;
}

std::vector<FixedRecording> read_fixed_recordings(const std::filesystem::path& list) {
  std::vector<FixedRecording> recordings;
  for (const ScannerEntry& entry : parse_scanners(KeyFile::read(list)))
    recordings.push_back({entry, CarmenLog(read_text(list.parent_path() / entry.log))});
  return recordings;
}

LaserReplay replay_laser_log(const CarmenLog& log, const BeamLayout& beams,
                             const std::vector<FixedRecording>& fixed, FastSlam& slam,
                             const std::function<void(size_t)>& progress) {
  std::vector<FixedPlayer> players;
  for (const FixedRecording& recording : fixed) players.emplace_back(recording, slam);
  std::vector<std::int64_t> stamps_ns;
  for (size_t i = 0; i < log.size(); ++i) {
    const LaserRow row = log.row(i);
    for (FixedPlayer& player : players) player.play_until(row, slam);
    slam.add_scan(beams.oriented(row.scan), row.odom_from_foot);
    stamps_ns.push_back(row.stamp_ns);
    if (progress) progress(i + 1);
  }

  FastSlam::Result result = slam.result();
  Trajectory path;
  TiledMap map(slam.best().map.resolution());
  for (size_t i = 0; i < log.size(); ++i) {
    path.push_back({0, to_pose(result.map_from_foot[i])});
    slam.redraw(beams.oriented(log.row(i).scan), result.map_from_foot[i], map);
  }
  return {std::move(path), std::move(stamps_ns), std::move(result.scanners), map.to_grid(),
          warnings_of(log, fixed, slam)};
}

}  // namespace plumbline
