#pragma once

#include <optional>

#include "plumbline/robot_model.hpp"

namespace plumbline {

/// The head's turn in the foot frame for each radian of one joint of the chain, with its mimics following.
/// Zero for a joint that cannot move, or that only shifts the head.
Vector3 head_turn_axis(const RobotModel& robot, const JointVector& joints, int place);

/// Places in the chain, told apart by how they turn the head of a robot at rest.
struct HeadJoints {
  std::optional<int> pan;         ///< The nearest to the head that turns it about the vertical.
  std::optional<int> tilt;        ///< The nearest that nods it, or failing that, rolls it.
  std::optional<int> lean_pitch;  ///< The nearest below those two that bends a driving body forward.
  std::optional<int> lean_roll;   ///< The same, to the side.
};

HeadJoints find_head_joints(const RobotModel& robot);

}  // namespace plumbline
