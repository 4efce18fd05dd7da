#pragma once

#include "laser_log.hpp"

namespace plumbline {

/// Takes out the odometry's leaps that no robot could have made, and names them in the log's warnings. Where
/// it leaps away and back, the rows between lose their ranges and get interpolated poses. Where it restarts
/// from another origin, the rest of the log is joined on.
void mend_odometry_leaps(LaserLog& log);

}  // namespace plumbline
