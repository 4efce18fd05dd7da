#pragma once

#include <random>

#include "motion_search.hpp"
#include "path_smoother.hpp"

namespace plumbline {

enum class ScannerRule {
  kBest,   ///< Match the whole scan to the scanner's grid, and smooth the final path through the scanners.
  kPaper,  ///< Count matching cells, with the two-point orientation compensation.
};

struct SlamOptions {
  int particles = 30;
  double resolution = 0.05;       ///< m
  double usable_range = 30;       ///< m
  double update_distance = 0.08;  ///< The filter updates after this many metres,
  double update_turn = 0.05;      ///< or radians.
  PlanarPose foot_from_scanner;
  ScannerRule rule = ScannerRule::kBest;
  std::uint64_t seed = 1;
};

/// Grid FastSLAM with a scan-matched proposal, and the fixed scanners of Hashikawa and Morioka. The map's
/// frame is the odometry's at the first scan. The result does not depend on the number of threads.
class FastSlam {
 public:
  /// Throws InputError for a bad option.
  explicit FastSlam(const SlamOptions& options);

  /// Whether the robot has moved far enough for a scan to update the filter.
  [[nodiscard]] bool due(const PlanarPose& odom_from_foot) const;
  /// Every scan gets a pose in the path. One that is not due is only placed by odometry, and may have no
  /// ranges.
  void add_scan(const LaserScan& scan, const PlanarPose& odom_from_foot);

  /// Gives the scanner's index. Without a pose in the map, it stays unused until it is sighted.
  size_t add_scanner(const std::optional<PoseEstimate>& map_from_scanner);
  /// The robot's rough measurement of a scanner, from where its odometry says that it stands.
  void sight_scanner(size_t index, const PoseEstimate& foot_from_scanner, const PlanarPose& odom_from_foot);
  void add_fixed_scan(size_t index, const LaserScan& scan) { scanners_[index].add_scan(scan); }

  /// The correction to the odometry as of the last update. Applied to newer odometry, it carries an estimate
  /// that arrives late forward to the present.
  [[nodiscard]] PlanarPose map_from_odom() const;

  struct Result {
    std::vector<PlanarPose> map_from_foot;  ///< For each scan.
    std::vector<std::optional<PoseEstimate>> scanners;
  };
  /// The best particle's path, smoothed through its loops and, under the rule kBest, through the scanners.
  [[nodiscard]] Result result() const;
  /// Adds a scan to a map of the final path. The filter keeps no scans, so the caller goes through them
  /// again.
  void redraw(const LaserScan& scan, const PlanarPose& map_from_foot, TiledMap& map) const {
    map.add_scan(map_from_foot * options_.foot_from_scanner, ScanPoints(scan, options_.usable_range).returns);
  }

  [[nodiscard]] const SlamOptions& options() const { return options_; }
  [[nodiscard]] const Particle& best() const { return particles_[best_]; }
  [[nodiscard]] const std::vector<Particle>& particles() const { return particles_; }
  [[nodiscard]] const std::vector<FixedScanner>& scanners() const { return scanners_; }
  [[nodiscard]] bool has_matched(size_t scanner) const { return !ties_[scanner].sightings.empty(); }
  [[nodiscard]] size_t updates() const { return updates_; }

 private:
  /// A fixed scanner's view of one update.
  struct Sighting {
    size_t scanner = 0;
    PoseEstimate scanner_from_robot;
    std::optional<std::array<Vector2, 2>> cells;  ///< For the paper's rule.
  };
  struct Row {
    size_t update = 0;
    PlanarPose moved;  ///< By odometry, since that update.
  };

  /// In a bare corridor the filter leans on the odometry, and wheels of the wrong size would stretch the map.
  void learn_odometry_scale(const PlanarPose& reckoned);
  void update(const ScanPoints& points, const PlanarPose& motion);
  [[nodiscard]] std::vector<Sighting> find_sightings(const ScanPoints& points,
                                                     const PlanarPose& map_from_robot) const;
  double weigh_by_scanner(Particle& particle, const Sighting& sighting, const ScanPoints& points) const;

  SlamOptions options_;
  std::mt19937_64 random_;
  std::vector<Particle> particles_;
  size_t best_ = 0;
  size_t updates_ = 0;
  double reckoned_travel_ = 1;  ///< m. The first metre is a prior that the odometry's scale is right.
  double matched_travel_ = 1;
  PlanarPose updated_at_;  ///< The odometry at the last update.
  MotionSearch motion_search_;
  LoopCloser loop_closer_;
  std::vector<Row> rows_;
  std::vector<FixedScanner> scanners_;
  std::vector<ScannerTies> ties_;
  std::vector<double> first_met_;  ///< The robot's travel in metres at each scanner's first sighting.
};

}  // namespace plumbline
