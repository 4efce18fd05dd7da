#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "plumbline/robot_model.hpp"

namespace plumbline {

/// How far a shape reaches from its centre along a unit direction in its own axes.
double half_extent(const Shape& shape, const Vector3& direction);
/// The height of the lowest point of a link's shapes, with the link at this pose. Nothing if it has none.
std::optional<double> lowest_point(const Link& link, const Pose& pose);

/// A robot's convex shape seen from above, in the foot frame.
class Outline {
 public:
  /// Around the collision shapes and hulls at rest, or the visual shapes of a link that has none. Throws
  /// InputError if they do not surround the foot. Of a link whose mesh is missing it holds only the origin
  /// and the centre of mass.
  explicit Outline(const RobotModel& robot);

  /// Names the links that may reach past the outline because their meshes are missing; empty without any.
  [[nodiscard]] static std::string doubt(const RobotModel& robot);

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
