#pragma once

#include "plumbline/robot_model.hpp"

// The bodies that carry the head when a recording comes without a robot. Both are for the kinematic plant.

namespace plumbline {

/// A head that can take any pose in the world: three slides, and a gimbal whose fourth axis keeps the other
/// three from locking. No joint has a limit.
RobotModel free_body();
/// Its foot stays at the world's origin, so what follows a robot's foot must follow its head.
bool is_free_body(const RobotModel& robot);
/// The free body's joints for a pose, continuing from those of the pose before it, if there is one.
JointVector free_body_joints(const Pose& world_from_head, const JointVector& before = {});

/// A holonomic base with the head fixed on it.
RobotModel cart(const Pose& foot_from_head);

}  // namespace plumbline
