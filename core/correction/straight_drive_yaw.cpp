#include "straight_drive_yaw.hpp"

#include <algorithm>

#include "geometry/rotation.hpp"

namespace plumbline {

void StraightDriveYaw::add(const Pose& map_from_foot, std::optional<double> odometry_yaw) {
  constexpr double kLength = 0.5;    // m
  constexpr double kMostTurn = 0.2;  // rad
  if (start_) {
    const Vector3 travel = map_from_foot.translation - start_->translation;
    const double turn = odometry_yaw && start_yaw_ ? std::abs(wrap_angle(*odometry_yaw - *start_yaw_))
                                                   : map_from_foot.rotation.angularDistance(start_->rotation);
    heading_sum_ += map_from_foot.rotation * Vector3::UnitX();
    if (turn < kMostTurn && travel.norm() < kLength) return;
    // The tangent is the same driving forwards or backwards.
    const double error =
        std::atan((map_from_foot.rotation * Vector3::UnitZ()).dot(heading_sum_.cross(travel)) /
                  heading_sum_.dot(travel));
    if (turn < kMostTurn && travel.norm() < 1.2 * kLength && std::isfinite(error))
      correction_ += std::max(0.2, 1.0 / ++drives_) * (error - correction_);
  }
  start_ = map_from_foot;
  start_yaw_ = odometry_yaw;
  heading_sum_.setZero();
}

}  // namespace plumbline
