#pragma once

#include "motion.hpp"

namespace plumbline {

/// A recorded path as that of a base on a floor.
struct FloorPath {
  std::vector<PlanarPose> world_from_foot;
  Pose foot_from_head;
  double height_misfit = 0;  ///< m, root mean square: what of the path is not in a plane.
  double tilt_misfit = 0;    ///< rad, likewise.
};

/// Takes the vertical from the axis that the head turns about. The foot is the point that slides sideways
/// least, and faces the way that it mostly goes.
FloorPath floor_path_of(const std::vector<Pose>& world_from_head);

/// The base's velocity that leads from one pose to the next in that time. `pivot` is the point that the base
/// turns about, in the foot frame.
MotionCommand drive_between(const PlanarPose& before, const PlanarPose& after, const Vector2& pivot,
                            double seconds);

}  // namespace plumbline
