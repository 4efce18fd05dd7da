#pragma once

#include "plumbline/files.hpp"

namespace plumbline {

/// Lets a log without stamps share the other's, row by row, which puts both on one clock. Returns false, and
/// changes nothing, if both have stamps. Throws InputError, with the names, if the rows cannot be paired.
bool pair_by_row(PoseLog& robot, PoseLog& device, const std::string& robot_name,
                 const std::string& device_name);

}  // namespace plumbline
