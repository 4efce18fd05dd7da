#pragma once

#include <array>

#include "engine/testbed.hpp"
#include "plumbline/localizer.hpp"

namespace plumbline {

/// How a correction is named and drawn.
struct CorrectionLook {
  Correction correction;
  const char* key;     ///< In metrics.
  const char* option;  ///< On the command line.
  const char* label;
  Color color;
};

/// From the crudest to the best, which is also the order to draw them in.
inline constexpr std::array kCorrections{
    CorrectionLook{Correction::kNone, "none", "none", "none", Color::kOrange},
    CorrectionLook{Correction::kDevicePivotYaw, "device_pivot_yaw", "device-pivot-yaw", "device pivot + yaw",
                   Color::kPurple},
    CorrectionLook{Correction::kDevicePivot, "device_pivot", "device-pivot", "device pivot", Color::kSky},
    CorrectionLook{Correction::kHeadPivot, "head_pivot", "head-pivot", "head pivot", Color::kGreen},
    CorrectionLook{Correction::kBest, "best", "best", "best", Color::kBlue}};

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
