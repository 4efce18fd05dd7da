#include "robot_choices.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "calibration/planning/head_joints.hpp"
#include "io/robots/robot_summary.hpp"
#include "io/text/text.hpp"
#include "sim/plants/stand_ins.hpp"

namespace plumbline {
namespace {

struct Role {
  const char* name;
  std::optional<int> HeadJoints::*joint;
};
constexpr std::array kRoles{Role{"head_yaw", &HeadJoints::pan}, Role{"head_pitch", &HeadJoints::tilt},
                            Role{"hip_pitch", &HeadJoints::lean_pitch},
                            Role{"hip_roll", &HeadJoints::lean_roll}};

const Role* role_named(const std::string& name) {
  const auto found = std::ranges::find_if(kRoles, [&](const Role& role) { return name == role.name; });
  return found == kRoles.end() ? nullptr : &*found;
}

std::string joint_names(const RobotModel& robot, const std::vector<int>& links) {
  std::string names;
  for (const int link : links) names += (names.empty() ? "" : ",") + robot.links[link].joint.name;
  return names;
}

std::vector<int> driven_wheels(const RobotModel& robot) {
  std::vector<int> links;
  for (const Roller& roller : robot.rollers) {
    if (roller.kind != Roller::Kind::kCaster) links.push_back(roller.link);
  }
  if (links.empty() && robot.wheels) return {robot.wheels->left, robot.wheels->right};
  return links;
}

}  // namespace

bool is_role(const RobotModel& robot, const std::string& joint_name) {
  return role_named(joint_name) != nullptr && !robot.find_joint(joint_name);
}

std::optional<int> joint_for(const RobotModel& robot, const std::string& joint_name) {
  if (!is_role(robot, joint_name)) return robot.find_joint(joint_name);
  return find_head_joints(robot).*role_named(joint_name)->joint;
}

std::vector<Choice> choices_of(const RobotModel& robot) {
  std::vector<Choice> choices{{"head_link", robot.links[robot.head].name},
                              {"foot_link", robot.foot_link},
                              {"base", std::string(name_of(robot.base_kind()))},
                              {"wheels", joint_names(robot, driven_wheels(robot))},
                              {"joints", joint_names(robot, robot.chain)}};
  for (const Role& role : kRoles) {
    const auto place = joint_for(robot, role.name);
    choices.push_back({role.name, place ? robot.chain_joint(*place).name : ""});
  }
  return choices;
}

std::string choices_text(const RobotModel& robot) {
  if (is_free_body(robot)) return "No robot: the head is a free body that follows the recording.";
  std::vector<std::string> parts;
  for (const auto& [key, value] : choices_of(robot)) {
    const bool is_part = role_named(key) == nullptr;
    if (is_part || (!value.empty() && value != key))
      parts.push_back(fmt::format("{} {}", key, value.empty() ? "none" : value));
  }
  return fmt::format("Robot {}: {}.", quote(robot.name), fmt::join(parts, "; "));
}

}  // namespace plumbline
