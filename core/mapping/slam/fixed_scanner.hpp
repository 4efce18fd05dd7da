#pragma once

#include <optional>

#include "background.hpp"

namespace plumbline {

/// A scanner that stands in the building, with the grid that it builds in its own frame.
class FixedScanner {
 public:
  explicit FixedScanner(double resolution) : grid_(resolution) {}

  void add_scan(const LaserScan& scan);
  [[nodiscard]] const TiledMap& grid() const { return grid_; }
  /// Needs at least one scan.
  [[nodiscard]] Background background() const { return Background(sample_); }

  /// Where the robot's scanner is in this one's frame, from matching its scan to the grid near a guess.
  /// Nothing if the robot is outside the scanner's area or the two do not agree.
  [[nodiscard]] std::optional<PoseEstimate> locate(const ScanPoints& points, const PoseEstimate& guess) const;

  /// The paper's rule (its section 2.4), for one particle's idea of where the robot's scanner is in this
  /// one's frame.
  struct TwoPointMatch {
    double mean_error = 0;  ///< m from the two representative cells to their nearest scan points.
    double turn = 0;        ///< rad that makes the two lines between them parallel.
    double share = 0;       ///< Of the scan's probes that lie on occupied cells.
  };
  /// Chooses the two most surely occupied cells that are well apart, among those the scan passes near.
  [[nodiscard]] std::optional<std::array<Vector2, 2>> representative_cells(
      const ScanPoints& points, const PlanarPose& scanner_from_robot) const;
  [[nodiscard]] TwoPointMatch match_two_points(const std::array<Vector2, 2>& cells, const ScanPoints& points,
                                               const PlanarPose& scanner_from_robot) const;

 private:
  void keep_in_sample(const LaserScan& scan);

  TiledMap grid_;
  double reach_ = 0;               ///< Its farthest return.
  std::vector<LaserScan> sample_;  ///< Of bounded size, and spread evenly over all the scans.
  size_t stride_ = 1;
  size_t scans_ = 0;
};

/// How the robot's pose in a scanner's frame changes with the scanner's pose in the map.
Matrix3 slope_with_scanner(const PlanarPose& map_from_scanner, const PlanarPose& scanner_from_robot);

/// One Kalman update of a scanner's pose from where it saw the robot. Returns the log likelihood of the
/// sighting.
double update_scanner(PoseEstimate& map_from_scanner, const PlanarPose& map_from_robot,
                      const PoseEstimate& scanner_from_robot);

}  // namespace plumbline
