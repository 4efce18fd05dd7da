#pragma once

#include "figure.hpp"

namespace plumbline {

/// The robot's outline from above, with a line from its foot to its front, in the world frame.
Series robot_from_above(const RobotModel& robot, const Scene& scene);

/// The outline of each link, seen from the robot's right, with the head's frame and the device. Nothing for a
/// robot without shapes.
std::optional<Figure> robot_from_the_side(const RobotModel& robot, const Scene& scene);

}  // namespace plumbline
