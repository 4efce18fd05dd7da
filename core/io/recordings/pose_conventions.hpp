#pragma once

#include "plumbline/files.hpp"

namespace plumbline {

/// How a recording differs from metres, ROS's axes and quaternions in the order x y z w.
struct PoseConventions {
  double scale = 1;       ///< Metres per unit.
  bool unity = false;     ///< Unity's left-handed axes.
  bool w_first = false;   ///< Ignored if the file's layout fixes the order.
  bool inverted = false;  ///< The file holds the fixed frame's pose in the moving one.
};

PoseLog converted(PoseLog log, const PoseConventions& conventions);
/// Only the scale and the axes apply to floor readings.
FloorLog converted(FloorLog log, const PoseConventions& conventions);

}  // namespace plumbline
