#pragma once

#include "geometry/outline.hpp"
#include "path_planner.hpp"

namespace plumbline {

/// The dynamic window approach of Fox, Burgard and Thrun: of the velocities that the base can reach within
/// one period, and can still brake from, it takes the one that best follows the path and keeps clear.
class DynamicWindow {
 public:
  static constexpr double kPeriod = 0.1;  ///< s

  DynamicWindow(const Outline& outline, const BaseLimits& limits, double margin)
      : outline_(outline), limits_(limits), margin_(margin) {}

  /// How far away an obstacle can matter.
  [[nodiscard]] double reach() const;

  /// The velocity that would follow a path, which starts at the robot, if nothing were in the way.
  [[nodiscard]] BaseVelocity pursue(const PlanarPose& pose, double speed, std::span<const Vector2> path,
                                    std::span<const Vector2> obstacles) const;
  /// A slow move, backwards if need be, that gains the most room.
  [[nodiscard]] BaseVelocity escape(const PlanarPose& pose, std::span<const Vector2> obstacles) const;
  /// The admissible velocity nearest to the wanted one; with none, the hardest braking.
  BaseVelocity choose(const PlanarPose& pose, BaseVelocity current, BaseVelocity wanted,
                      std::span<const Vector2> obstacles);

  struct Arc {
    BaseVelocity velocity;
    bool admissible = false;
  };
  [[nodiscard]] const std::vector<Arc>& arcs() const { return arcs_; }

 private:
  /// The least clearance along an arc that is driven for this long.
  [[nodiscard]] double clearance_along(const PlanarPose& pose, BaseVelocity velocity, double duration,
                                       std::span<const Vector2> obstacles) const;

  const Outline& outline_;
  BaseLimits limits_;
  double margin_;
  std::vector<Arc> arcs_;
};

}  // namespace plumbline
