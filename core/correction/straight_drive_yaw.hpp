#pragma once

#include <optional>

#include "plumbline/pose.hpp"

namespace plumbline {

/// The yaw rule of Ishikawa et al., "Dynamic Calibration between a Mobile Robot and SLAM Device for
/// Navigation": on a straight drive the robot and the device travel the same way (its Eq. 13).
class StraightDriveYaw {
 public:
  /// Takes the footprint from the device pivot. Straightness is judged by the odometry's yaw if there is one.
  void add(const Pose& map_from_foot, std::optional<double> odometry_yaw);
  /// The turn about the vertical to apply to that footprint.
  [[nodiscard]] double correction() const { return correction_; }

 private:
  std::optional<Pose> start_;
  std::optional<double> start_yaw_;
  Vector3 heading_sum_ = Vector3::Zero();
  double correction_ = 0;
  int drives_ = 0;
};

}  // namespace plumbline
