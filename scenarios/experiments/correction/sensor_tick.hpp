#pragma once

#include "engine/testbed.hpp"
#include "plumbline/localizer.hpp"

namespace plumbline {

/// What the sensors report on one tick.
struct SensorTick {
  SensorTick(const RobotModel& robot, const Simulator& simulator, bool with_odometry)
      : time(simulator.time()),
        foot_from_head(robot.foot_from_head(simulator.encoders())),
        device(simulator.device_pose()),
        floor(simulator.floor_plane()),
        odometry(with_odometry ? std::optional(simulator.odometry()) : std::nullopt) {}

  std::optional<FootEstimate> feed(Localizer& localizer) const {
    localizer.add_head(time, foot_from_head);
    if (odometry) localizer.add_odometry(time, *odometry);
    if (device) {
      localizer.set_floor(floor);
      localizer.add_device(time, device->pose);
    }
    return localizer.estimate(time);
  }

  double time;
  Pose foot_from_head;
  std::optional<StampedPose> device;
  FloorPlane floor;
  std::optional<PlanarPose> odometry;
};

}  // namespace plumbline
