#pragma once

#include <deque>

#include "plan_alignment.hpp"

namespace plumbline {

struct AnchorOptions {
  bool realign = true;
  double spacing = 4;                  ///< m from an anchor at which the next is placed.
  double start_position_sigma = 0.3;   ///< m
  double start_heading_sigma = 0.175;  ///< rad
};

/// Ties the device's drifting map to the floor plan. Each sure alignment places an anchor, and a Kalman
/// filter carries what it leaves open, and what the anchors teach about the map's scale and drift, on to the
/// next. One that is only probable moves the robot but not the filter, so a later view can take it back.
/// "level" is the device's map seen from above, and "grid" the plan's grid frame.
class Anchoring {
 public:
  Anchoring(const WallSurfaces& walls, const AnchorOptions& options);

  /// Sets the rough pose: where in the plan the robot stands now.
  void begin(const PlanarPose& grid_from_foot, const PlanarPose& level_from_foot);
  void move(const Vector2& foot_in_level);

  /// Whether the robot is far enough from the last alignment for another.
  [[nodiscard]] bool due() const;

  struct Result {
    bool saw_enough = false;
    bool anchored = false;
    bool disagrees = false;  ///< Much of the view is not on the plan's walls.
    bool relocated = false;  ///< The view refuted the old anchors, and fits elsewhere.
  };
  /// Takes points of upright things from above, seen while the foot came here from `earlier_foot_in_level`.
  Result align(std::span<const Vector2> points_in_level, const Vector2& earlier_foot_in_level);

  [[nodiscard]] PlanarPose grid_from_level() const { return guess_ * grid_from_level_; }
  /// How far off the position may be, in m: two sigmas in the worst direction.
  [[nodiscard]] double doubt() const;
  /// Whether that is enough to miss a goal or a door.
  [[nodiscard]] bool unsure() const;
  [[nodiscard]] const std::vector<Vector2>& anchors() const { return anchors_; }
  [[nodiscard]] double travelled() const { return travelled_; }

 private:
  using Matrix5 = Eigen::Matrix<double, 5, 5>;
  struct View {
    double travelled = 0;
    std::vector<SeenPoint> in_level;
  };
  struct Attempt {
    Matrix5 covariance;  ///< The filter's, about the prior's pivot.
    PosePrior prior;
    PlanSearch search;
    Alignment alignment;
  };

  [[nodiscard]] Vector2 foot() const { return grid_from_level_ * foot_in_level_; }
  [[nodiscard]] std::vector<SeenPoint> sightings_in_grid() const;
  [[nodiscard]] Attempt attempt(std::span<const SeenPoint> sightings, const Matrix5& covariance) const;
  [[nodiscard]] std::optional<Attempt> relocation(std::span<const SeenPoint> sightings,
                                                  const PlanSearch& nearby) const;
  void place_anchor(const Attempt& attempt);

  const WallSurfaces& walls_;
  AnchorOptions options_;
  PlanarPose grid_from_level_;
  PlanarPose guess_;                 ///< The motion of a probable alignment, on top of the filter's pose.
  Vector2 drift_ = Vector2::Zero();  ///< The corrections of distance and of heading, for each metre.
  Matrix5 covariance_;               ///< Of a motion about the foot, then of those two.
  std::deque<View> views_;           ///< Since the last anchor, the newest first.
  Vector2 foot_in_level_ = Vector2::Zero();
  double travelled_ = 0;
  double aligned_at_ = 0;
  bool failed_last_ = false;
  std::vector<Vector2> anchors_;
};

}  // namespace plumbline
