#pragma once

#include <string>

#include "plumbline/robot_model.hpp"

namespace plumbline {

/// "fixed", "differential", "skid" or "holonomic".
std::string name_of(BaseKind kind);
/// Metres from the floor to the head link's origin, with the chain's joints at zero.
double head_height(const RobotModel& robot);
/// Two lines, without a last line end: the head and the joints that move it; the base, its wheels and the
/// foot.
std::string describe_choices(const RobotModel& robot);

}  // namespace plumbline
