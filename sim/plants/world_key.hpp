#pragma once

#include <string>

#include "plant.hpp"

namespace plumbline {

/// The bytes of all that a Bullet plant is built from, so that equal keys mean equal worlds. It is empty for
/// a world with walls, which are too large to compare.
std::string world_key(const PlantSettings& settings, const RobotModel& robot, const SimulatorStart& start);

}  // namespace plumbline
