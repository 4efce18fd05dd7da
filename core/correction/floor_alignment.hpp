#pragma once

#include "plumbline/measurements.hpp"

namespace plumbline {

/// The point about which the robot is turned upright.
enum class Pivot {
  kNone,    ///< No correction.
  kDevice,  ///< Cancels a slip of the mount.
  kHead,    ///< Cancels lag in the neck.
};

/// map_from_foot by the rule of Ishikawa et al.: the kinematic chain from the device down, turned by the
/// smallest rotation that stands the robot square on the floor.
Pose align_to_floor(const Pose& map_from_device, const Pose& head_from_device, const Pose& foot_from_head,
                    const FloorPlane& floor, Pivot pivot);

}  // namespace plumbline
