#pragma once

#include <optional>
#include <string>

#include "plumbline/robot_model.hpp"

namespace plumbline {

/// A sentence, if a position is so far past its joint's limits that its unit or the robot must be wrong.
std::optional<std::string> beyond_limits(const Joint& joint, double position);

}  // namespace plumbline
