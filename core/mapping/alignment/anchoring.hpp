#pragma once

#include "plan_alignment.hpp"

namespace plumbline {

struct AnchorOptions {
  bool realign = true;
  double spacing = 4;                  ///< m from an anchor at which the next is placed.
  double start_position_sigma = 0.3;   ///< m
  double start_heading_sigma = 0.175;  ///< rad
};

/// Ties the device's drifting map to the floor plan. Each alignment places an anchor, and a Kalman filter
/// carries what it leaves open, and what the anchors teach about the map's scale and drift, on to the next.
/// "level" is the device's map seen from above, and "grid" the plan's grid frame.
class Anchoring {
 public:
  Anchoring(const WallSurfaces& walls, const AnchorOptions& options);

  /// Sets the rough pose: where in the plan the robot stands now.
  void begin(const PlanarPose& grid_from_foot, const PlanarPose& level_from_foot);
  void move(const Vector2& foot_in_level);

  /// Whether the robot is far enough from the last alignment for another.
  [[nodiscard]] bool due() const {
    return options_.realign &&
           travelled_ - aligned_at_ >=
               (failed_last_ ? std::min(kRetryAfter, options_.spacing) : options_.spacing);
  }

  enum class Result { kAnchored, kTooLittleSeen, kDisagrees };
  /// Takes wall points seen from above. Unless the result is kAnchored, the old anchor stays.
  Result align(std::span<const Vector2> points_in_level);

  [[nodiscard]] const PlanarPose& grid_from_level() const { return grid_from_level_; }
  [[nodiscard]] const std::vector<Vector2>& anchors() const { return anchors_; }
  [[nodiscard]] double travelled() const { return travelled_; }

 private:
  using Matrix5 = Eigen::Matrix<double, 5, 5>;
  /// m of travel after a failed alignment: enough for a new view, before the drift grows much.
  static constexpr double kRetryAfter = 1;

  const WallSurfaces& walls_;
  AnchorOptions options_;
  PlanarPose grid_from_level_;
  Vector2 drift_ = Vector2::Zero();  ///< The corrections of distance and of heading, for each metre.
  Matrix5 covariance_;               ///< Of a motion about the foot, then of those two.
  Vector2 foot_in_level_ = Vector2::Zero();
  double travelled_ = 0;
  double aligned_at_ = 0;
  bool failed_last_ = false;
  std::vector<Vector2> anchors_;
};

}  // namespace plumbline
