#pragma once

#include "io/text/text.hpp"
#include "plumbline/robot_model.hpp"

namespace plumbline {

RobotModel parse_urdf(const Text& text, const std::string& head_link = "");

/// Given a robot's links, finds its wheels, its foot frame, its head and the joints that move the head.
void find_robot_parts(const Text& text, const std::string& head_link, RobotModel& robot);

}  // namespace plumbline
