#pragma once

#include "mount_solver.hpp"

namespace plumbline {

/// The two methods of Ishikawa et al., chosen by the number of axes that the robot turns about.
const MountSolver& paper_solver();

}  // namespace plumbline
