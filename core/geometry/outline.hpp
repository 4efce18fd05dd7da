#pragma once

#include <span>
#include <vector>

#include "plumbline/robot_model.hpp"

namespace plumbline {

/// How far a shape reaches from its centre along a unit direction in its own axes.
double half_extent(const Shape& shape, const Vector3& direction);

/// A robot's convex shape seen from above, in the foot frame.
class Outline {
 public:
  /// Around the collision shapes at rest, or the visual ones of a link that has none. Throws InputError
  /// without any.
  explicit Outline(const RobotModel& robot);

  [[nodiscard]] double inscribed_radius() const { return inscribed_; }
  [[nodiscard]] double circumscribed_radius() const { return circumscribed_; }
  /// The distance to the nearest of some points, negative if one is inside. Off a corner it errs on the near
  /// side.
  [[nodiscard]] double clearance(const PlanarPose& frame_from_foot,
                                 std::span<const Vector2> points_in_frame) const;

 private:
  struct Edge {
    double normal_x;
    double normal_y;
    double offset;
  };
  std::vector<Edge> edges_;  ///< None for a disc.
  double inscribed_ = INFINITY;
  double circumscribed_ = 0;
};

}  // namespace plumbline
