#include "laser_replay.hpp"

#include <fmt/format.h>

#include "map_warnings.hpp"
#include "mapping/slam/logs/odometry_leaps.hpp"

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
    for (; next_ < recording_->log.rows.size(); ++next_) {
      const LaserRow& row = recording_->log.rows[next_];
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

std::vector<std::string> warnings_of(const LaserLog& log, const std::vector<FixedRecording>& fixed,
                                     const FastSlam& slam) {
  std::vector<std::string> warnings = log.warnings;
  for (const FixedRecording& recording : fixed)
    warnings.insert(warnings.end(), recording.log.warnings.begin(), recording.log.warnings.end());
  if (slam.updates() == 1 && log.rows.size() > 1)
    warnings.emplace_back("The odometry never moves, so only the first scan was mapped.");
  for (size_t i = 0; i < fixed.size(); ++i) {
    if (slam.has_matched(i)) continue;
    warnings.push_back(fmt::format("{} never matched the robot's scans. Check its pose and its clock.",
                                   quote(fixed[i].entry.log)));
  }
  return warnings;
}

/// Comes after all the returns are drawn, so that a beam which a dark wall swallowed stops at that wall.
void draw_misses(const LaserScan& scan, const PlanarPose& map_from_scanner, double usable_range,
                 TiledMap& map) {
  const auto reach = static_cast<float>(std::min(scan.max_range, usable_range));
  std::vector<Eigen::Vector2f> ends;
  for (size_t i = 0; i < scan.ranges.size(); ++i) {
    if (!(scan.ranges[i] >= reach)) continue;
    const auto along = [&](double yaw) {
      const double angle = yaw + scan.first_angle + i * scan.angle_step;
      return Eigen::Vector2f(Vector2(std::cos(angle), std::sin(angle)).cast<float>());
    };
    ends.emplace_back(
        map.clear_length(map_from_scanner.position().cast<float>(), along(map_from_scanner.yaw), reach) *
        along(0));
  }
  map.add_scan(map_from_scanner, {}, ends);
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
    recordings.push_back({entry, parse_carmen_log(read_text(list.parent_path() / entry.log))});
  return recordings;
}

LaserReplay replay_laser_log(LaserLog log, const std::vector<FixedRecording>& fixed,
                             const ReplayOptions& options) {
  FastSlam slam(options.filter);
  const double usable_range = options.filter.usable_range;
  log.foot_from_scanner = options.filter.foot_from_scanner;
  for (LaserRow& row : log.rows) row.scan = options.beams.oriented(std::move(row.scan));
  mend_odometry_leaps(log);

  std::vector<FixedPlayer> players;
  for (const FixedRecording& recording : fixed) players.emplace_back(recording, slam);
  LaserReplay replay;
  for (const LaserRow& row : log.rows) {
    for (FixedPlayer& player : players) player.play_until(row, slam);
    slam.add_scan(row.scan, row.odom_from_foot);
    replay.stamps_ns.push_back(row.stamp_ns);
    if (options.progress) options.progress(replay.stamps_ns.size());
  }

  FastSlam::Result result = slam.result();
  TiledMap map(options.filter.resolution);
  for (size_t i = 0; i < log.rows.size(); ++i) {
    replay.map_from_foot.push_back({0, to_pose(result.map_from_foot[i])});
    slam.redraw(log.rows[i].scan, result.map_from_foot[i], map);
  }
  for (size_t i = 0; options.free_misses && i < log.rows.size(); ++i)
    draw_misses(log.rows[i].scan, result.map_from_foot[i] * log.foot_from_scanner, usable_range, map);

  const MapReview review = review_map(log, result.map_from_foot, options.filter.resolution, usable_range);
  replay.scanners = std::move(result.scanners);
  replay.map = map.to_grid();
  replay.updates = slam.updates();
  replay.agreement = review.agreement;
  replay.warnings = warnings_of(log, fixed, slam);
  for (std::string& warning : map_warnings(review, log, options.beams.upside_down))
    replay.warnings.push_back(std::move(warning));
  return replay;
}

}  // namespace plumbline
