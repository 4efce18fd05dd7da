#pragma once

#include <vector>

#include "plumbline/calibration.hpp"
#include "plumbline/robot_model.hpp"

namespace plumbline {

/// The mean errors of an estimator that reaches the Cramer-Rao bound.
struct PredictedError {
  double position = 0;  ///< m
  double x_axis = 0;    ///< rad between the true and the estimated x axis.
  double y_axis = 0;    ///< rad
};

/// The bound for one reading at each of these poses, with `floor_readings` more at each. The odometry's two
/// scales count as unknown if the robot turns about one axis only. Nothing if the poses leave a direction
/// open.
std::optional<PredictedError> predict_error(const std::vector<Pose>& world_from_head,
                                            const Pose& head_from_device, const DeviceNoise& noise,
                                            int floor_readings);

/// One stop of a calibration: turn on the spot or drive straight, set the joints, rest, and read.
struct PlannedStop {
  double turn = 0;   ///< rad
  double drive = 0;  ///< m
  JointVector joints;
  Pose world_from_head;  ///< With the world at the first stop's foot.
};

struct PlanOptions {
  int poses = 5;
  DeviceNoise noise{0.002, 0.004, 0.02};
  int floor_readings = 25;  ///< At each stop of a robot that must drive.
  /// Places in the robot's chain. By default all of an arm's, and the last two of a wheeled robot, which then
  /// cannot tip.
  std::vector<int> joints;
  double reach = 1;  ///< How far from its start a robot may drive, in metres.
};

struct CalibrationPlan {
  std::vector<PlannedStop> stops;
  int floor_readings = 0;    ///< 0 if the joints alone determine the mount.
  PredictedError predicted;  ///< For a device 0.2 m from the head's origin: the plan does not know the mount.
};

/// Chooses the stops that minimise the predicted error. Throws InputError if the robot cannot move enough.
CalibrationPlan plan_calibration(const RobotModel& robot, const PlanOptions& options = {});

}  // namespace plumbline
