#pragma once

#include "mount_solver.hpp"

namespace plumbline {

/// Robust maximum likelihood, for poses at rest and for streams.
const MountSolver& best_solver();

}  // namespace plumbline
