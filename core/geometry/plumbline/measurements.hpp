#pragma once

#include <vector>

#include "plumbline/pose.hpp"

namespace plumbline {

struct StampedPose {
  double time = 0;  ///< Seconds.
  Pose pose;
};

using Trajectory = std::vector<StampedPose>;

/// The foot of the perpendicular from the device to the floor.
struct FloorReading {
  double time = 0;  ///< Seconds on the device's clock.
  Vector3 point_in_device = Vector3::Zero();
};

/// The floor in the device's map: the points p with normal . p = offset. The unit normal points up.
struct FloorPlane {
  Vector3 normal = Vector3::UnitZ();
  double offset = 0;  ///< Metres.
};

}  // namespace plumbline
