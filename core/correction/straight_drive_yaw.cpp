#include "straight_drive_yaw.hpp"

#include <algorithm>

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

/// What counts as a straight drive, and how much each one counts.
struct StraightDriveTuning {
  /// m. Long against the device's noise, and short enough to occur indoors.
  double length = 0.5;
  /// rad. A drive that turns more is not straight.
  double most_turn = 0.2;
  /// Lengths. A drive that ends farther away held a jump of the map or a gap.
  double most_overshoot = 1.2;
  /// For each drive. The first are averaged; later ones still follow a mount that slips.
  double least_gain = 0.2;
};
constexpr StraightDriveTuning kStraightDrive;

}  // namespace

void StraightDriveYaw::add(const Pose& map_from_foot, std::optional<double> odometry_yaw) {
  if (start_) {
    const Vector3 travel = map_from_foot.translation - start_->translation;
    const double turn = odometry_yaw && start_yaw_ ? std::abs(wrap_angle(*odometry_yaw - *start_yaw_))
                                                   : map_from_foot.rotation.angularDistance(start_->rotation);
    heading_sum_ += map_from_foot.rotation * Vector3::UnitX();
    if (turn < kStraightDrive.most_turn && travel.norm() < kStraightDrive.length) return;
    // The tangent is the same driving forwards or backwards.
    const double error =
        std::atan((map_from_foot.rotation * Vector3::UnitZ()).dot(heading_sum_.cross(travel)) /
                  heading_sum_.dot(travel));
    if (turn < kStraightDrive.most_turn &&
        travel.norm() < kStraightDrive.most_overshoot * kStraightDrive.length && std::isfinite(error))
      correction_ += std::max(kStraightDrive.least_gain, 1.0 / ++drives_) * (error - correction_);
  }
  start_ = map_from_foot;
  start_yaw_ = odometry_yaw;
  heading_sum_.setZero();
}

}  // namespace plumbline
