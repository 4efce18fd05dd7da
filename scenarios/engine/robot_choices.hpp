#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plumbline/robot_model.hpp"

// What a scenario makes of a robot whose links and joints it does not name.

namespace plumbline {

/// Whether the name is head_yaw, head_pitch, hip_pitch or hip_roll, and the robot has no joint so named. It
/// then stands for the joint that has such an axis.
bool is_role(const RobotModel& robot, const std::string& joint_name);
/// The place in the head's chain of the joint with this name, or else with this role.
std::optional<int> joint_for(const RobotModel& robot, const std::string& joint_name);

/// One part of the robot as it was chosen, with no value if the robot has none.
struct Choice {
  std::string key;
  std::string value;
};

std::vector<Choice> choices_of(const RobotModel& robot);
/// The same as one sentence.
std::string choices_text(const RobotModel& robot);

}  // namespace plumbline
