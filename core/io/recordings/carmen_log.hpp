#pragma once

#include "io/text/text.hpp"
#include "mapping/slam/logs/laser_log.hpp"

namespace plumbline {

/// The front scanner's rows of a CARMEN log, ROBOTLASER1 or FLASER, with what its PARAM rows say of them.
LaserLog parse_carmen_log(const Text& text);

/// The PARAM rows that record a scanner's angles and range, which FLASER rows lack.
std::string carmen_header(const LaserScan& scan);
std::string carmen_row(const LaserScan& scan, const PlanarPose& odom_from_foot);

}  // namespace plumbline
