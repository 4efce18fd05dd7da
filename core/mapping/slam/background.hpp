#pragma once

#pragma once

#include "scan_matcher.hpp"

namespace plumbline {

/// The still surfaces round a fixed scanner, in its frame. Each beam gives its usual range, which leaves
/// walkers out and places a wall far more sharply than the cells of a grid do.
class Background {
 public:
  /// Takes at least one scan. They must all have the same beams.
  explicit Background(std::span<const LaserScan> scans);

  /// Where a scan was taken, from those of its returns that fall on the background. The guess must be right
  /// to about 0.1 m at the background. The scan may be from far away, and a direction that it does not fix
  /// comes back with a wide covariance. Nothing if too few returns fall on the background.
  [[nodiscard]] std::optional<PoseEstimate> locate(std::span<const Eigen::Vector2f> returns,
                                                   const PlanarPose& guess) const;

 private:
  struct Surface {
    Vector2 point;
    Vector2 normal;  ///< On the side that the scanner sees.
  };

  std::vector<Surface> surfaces_;
  Vector2 corner_;     ///< Of `nearest_`.
  Grid<int> nearest_;  ///< An index into the surfaces, or -1 where none is near.
};

}  // namespace plumbline
