#pragma once

#include <deque>

#include "mapping/alignment/anchoring.hpp"
#include "pilot.hpp"

namespace plumbline {

/// Takes a robot to a goal on a floor plan, knowing only its rough start and what its SLAM device reports.
class Navigator {
 public:
  /// The start and the goal are in the plan's frame. `map` must outlive the navigator.
  Navigator(const NavigationMap& map, const BaseLimits& limits, const AnchorOptions& anchors,
            const PlanarPose& rough_start, const Vector2& goal);

  /// Call on every tick, with the corrected footprint. Gives the command for the base.
  BaseVelocity update(double time, const Pose& map_from_foot, const FloorPlane& floor);
  void add_depth(const Pose& map_from_device, std::span<const Vector3> points_in_device);

  /// When it is time to align, the time from which the device's map is wanted: older parts have drifted.
  [[nodiscard]] std::optional<double> wants_map_since() const;
  void align(std::span<const Vector3> points_in_map);

  [[nodiscard]] PlanarPose plan_from_foot() const { return map_.plan.map_from_grid * grid_from_foot(); }
  /// Where the device's map lies around the robot, with its floor at z = 0.
  [[nodiscard]] Pose grid_from_map() const;
  [[nodiscard]] const Pilot& pilot() const { return pilot_; }
  [[nodiscard]] const Anchoring& anchoring() const { return anchoring_; }
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  struct Footstep {
    double time = 0;
    double travelled = 0;
    Vector2 foot_in_level;
  };

  [[nodiscard]] PlanarPose grid_from_foot() const { return anchoring_.grid_from_level() * level_from_foot_; }

  const NavigationMap& map_;
  PlanarPose grid_from_start_;
  Anchoring anchoring_;
  Pilot pilot_;
  std::optional<double> started_at_;
  double time_ = 0;
  Quaternion level_from_map_ = Quaternion::Identity();
  Vector3 foot_in_map_ = Vector3::Zero();
  PlanarPose level_from_foot_;
  PlanarPose mean_start_;
  int start_samples_ = 0;
  int standing_alignments_ = 0;
  std::deque<Footstep> trail_;
  double controlled_at_ = -INFINITY;
  BaseVelocity command_;
  bool disagreeing_ = false;
  double unsure_travel_ = 0;  ///< m driven while the plan left the position open.
  double most_doubt_ = 0;     ///< m, meanwhile.
  std::vector<std::string> warnings_;
};

}  // namespace plumbline
