#pragma once

#include "correction/replay.hpp"
#include "synthetic.hpp"

namespace plumbline {

struct RobotRecipe {
  double duration = 30;
  double lag = 0.27;
  double joint_rate = 100;
  double device_rate = 100;
  double neck = 1;  ///< Scales the neck's motion, as `hips` does the hips'.
  double hips = 1;
  double slip = 0;       ///< rad, about a random axis and pivot, from second 12.
  double slip_time = 0;  ///< 0 is a step.
  bool odometry = false;
};

/// A humanoid that drives a winding path at 0.3 m/s while its neck and hips move, built apart from the
/// simulator.
struct MovingRobot {
  MovingRobot(Dice& dice, const RobotRecipe& recipe);

  Pose head_from_device;
  LocalizerLog log;
  std::vector<Pose> map_from_foot;  ///< The truth for each device pose.
  Vector3 slip;

  /// The root mean square errors of position and heading from a time on.
  [[nodiscard]] Vector2 rms_errors(const ReplayedLog& replay, double from) const;
};

}  // namespace plumbline
