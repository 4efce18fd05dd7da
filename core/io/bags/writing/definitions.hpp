#pragma once

#include <string>
#include <string_view>

namespace plumbline {

/// The fields of a type such as "nav_msgs/Odometry", then those of every type within it, as `ros2msg` text.
std::string ros2_definition(std::string_view type);

}  // namespace plumbline
