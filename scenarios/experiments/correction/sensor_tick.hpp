#pragma once

#include "engine/testbed.hpp"
#include "plumbline/localizer.hpp"

namespace plumbline {

/// What the sensors report on one tick.
struct SensorTick {
  SensorTick(const RobotModel& robot, const Simulator& simulator, bool with_odometry)
      : time(simulator.time()),
        foot_from_head(simulator.encoders_report() ? std::optional(robot.foot_from_head(simulator.encoders()))
                                                   : std::nullopt),
        device(simulator.device_pose()),
        floor(simulator.floor_plane()),
        odometry(with_odometry ? std::optional(simulator.odometry()) : std::nullopt) {}

  std::optional<FootEstimate> feed(Localizer& localizer) const {
    if (foot_from_head) localizer.add_head(time, *foot_from_head);
    if (odometry) localizer.add_odometry(time, *odometry);
    if (device) {
      localizer.set_floor(floor);
      localizer.add_device(device->time, device->pose);
    }
    // A device whose clock runs fast stamps its poses after the robot's present.
    return localizer.estimate(device ? std::max(time, device->time) : time);
  }

  double time;
  std::optional<Pose> foot_from_head;
  std::optional<StampedPose> device;
  FloorPlane floor;
  std::optional<PlanarPose> odometry;
};

}  // namespace plumbline
