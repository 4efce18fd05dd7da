#pragma once

#include <map>
#include <span>
#include <utility>

#include "plumbline/measurements.hpp"

namespace plumbline {

/// What the depth sensor has shown to stand in the way, as points seen from above in the plan's grid frame.
class ObstacleMemory {
 public:
  /// Takes one depth image. `grid_from_device` has the floor at z = 0. Gives the points that have just become
  /// sure.
  std::vector<Vector2> add(const Pose& grid_from_device, std::span<const Vector3> points_in_device);
  /// Moves everything, as when a new anchor moves the robot.
  void shift(const PlanarPose& new_from_old);
  /// Keeps only what is within reach of a point.
  void forget_beyond(const Vector2& centre, double reach);

  [[nodiscard]] std::vector<Vector2> near(const Vector2& centre, double reach) const;
  /// Whether anything has gone since the last call.
  bool take_removals() { return std::exchange(removed_, false); }

 private:
  struct Obstacle {
    Vector3 point = Vector3::Zero();
    int hits = 0;
    int misses = 0;
  };
  using Key = std::pair<int, int>;

  void clear_seen_through(const Pose& grid_from_device, std::span<const Vector3> points_in_device);

  std::map<Key, Obstacle> obstacles_;
  bool removed_ = false;
};

}  // namespace plumbline
