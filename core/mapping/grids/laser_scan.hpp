#pragma once

#include <vector>

#include "plumbline/pose.hpp"

namespace plumbline {

/// One sweep of a planar scanner.
struct LaserScan {
  double time = 0;         ///< s
  double first_angle = 0;  ///< rad
  double angle_step = 0;   ///< rad; negative for a scanner that is upside down.
  double max_range = 80;   ///< m. A range at or past it is no return, as is NaN, infinity or zero.
  std::vector<float> ranges;
};

}  // namespace plumbline
