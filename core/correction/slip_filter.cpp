#include "slip_filter.hpp"

#include <algorithm>

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

constexpr double kCreep = 0.001;      // rad per root second
constexpr double kPivotSigma = 0.35;  // Anywhere from the device (0) to the head joint (1).
constexpr double kMeanGain = 0.15;    // Of the running mean that notices a sudden slip.
constexpr double kDriveLength = 0.3;  // m

}  // namespace

SlipFilter::SlipFilter(const Pose& head_from_device)
    : calibrated_(head_from_device), mount_(head_from_device) {
  state_[kPivot] = 0.5;
  covariance_ = State(square(0.01), square(0.01), square(0.01), square(kPivotSigma), 1).asDiagonal();
}

void SlipFilter::correct(const State& sensitivity, double innovation, double variance) {
  const State spread = covariance_ * sensitivity;
  const double total = sensitivity.dot(spread) + variance;
  state_ += spread * (innovation / total);
  covariance_ -= spread * spread.transpose() / total;
}

void SlipFilter::update_mount() {
  state_[kPivot] = std::clamp(state_[kPivot], 0.0, 1.0);
  const Quaternion turn = rotation_exp(slip());
  mount_ = {
      turn * calibrated_.rotation,
      calibrated_.translation + state_[kPivot] * (turn * calibrated_.translation - calibrated_.translation)};
}

void SlipFilter::observe_tilt(const Vector3& up_in_head, const Vector3& up_in_device, double blur) {
  // The part of the remaining slip that is across the vertical.
  Vector3 innovation = (mount_.rotation * up_in_device).cross(up_in_head);
  // Differences between neighbours measure the noise, whatever the slip.
  const double jitter = std::min((innovation - last_innovation_).squaredNorm() / 4, 9 * tilt_variance_);
  last_innovation_ = innovation;
  tilt_variance_ =
      std::max(1e-8, tilt_variance_ + std::max(0.01, 1 / (++samples_ + 1)) * (jitter - tilt_variance_));
  const double variance = tilt_variance_ + square(blur);
  innovation *= std::min(1.0, 8 *
                                  std::sqrt(variance + covariance_.trace() - covariance_(kPivot, kPivot) -
                                            covariance_(kHeight, kHeight)) /
                                  (innovation.norm() + 1e-12));

  // A mean that noise cannot explain is a sudden slip, perhaps about the vertical too, and about a new pivot.
  mean_innovation_ += kMeanGain * (innovation - mean_innovation_);
  const double surprise = mean_innovation_.squaredNorm();
  if (surprise > 12 * kMeanGain / 2 * tilt_variance_ + square(2 * blur) + square(0.003)) {
    covariance_.diagonal().head<3>().array() += surprise;
    covariance_(kPivot, kPivot) = std::min(square(kPivotSigma), covariance_(kPivot, kPivot) + 100 * surprise);
  }
  const Vector3 across = perpendicular_to(up_in_head);
  const Vector3 before = slip();
  for (const Vector3& axis : {across, Vector3(up_in_head.cross(across))}) {
    correct((State() << axis, 0, 0).finished(), axis.dot(innovation - (slip() - before)), variance);
  }
}

void SlipFilter::observe_height(const Vector3& up_in_head, double height_error) {
  const double innovation = height_error - state_[kHeight];
  if (square(innovation) > 36 * (height_variance_ + covariance_(kHeight, kHeight)) + square(0.02)) {
    covariance_(kHeight, kHeight) += square(innovation);  // The map or the floor has jumped.
  } else if (samples_ > 1) {
    height_variance_ = std::max(1e-7, height_variance_ + 0.01 * (square(innovation) - height_variance_));
  }
  const double per_pivot = up_in_head.dot(slip().cross(calibrated_.translation));
  correct(State(0, 0, 0, per_pivot, 1), innovation, 2 * height_variance_);
}

void SlipFilter::observe_floor(double step, const Pose& level_from_device, const Pose& foot_from_head,
                               double blur) {
  covariance_.diagonal() += step * State(square(kCreep), square(kCreep), square(kCreep), 0, square(0.001));
  const Vector3 up_in_head = foot_from_head.rotation.conjugate() * Vector3::UnitZ();
  observe_tilt(up_in_head, level_from_device.rotation.conjugate() * Vector3::UnitZ(), blur);
  update_mount();
  observe_height(up_in_head, level_from_device.translation.z() - (foot_from_head * mount_.translation).z());
  update_mount();
}

void SlipFilter::observe_travel(const Vector2& travel, const Vector3& up_in_head) {
  drive_.travel += travel;
  drive_.up += travel.x() * up_in_head;
  drive_.applied += travel.x() * up_in_head.dot(slip());
  if (drive_.travel.norm() < kDriveLength) return;
  const Drive drive = drive_;
  drive_ = {};
  if (std::abs(drive.travel.y()) > 0.3 * std::abs(drive.travel.x())) return;  // It was pushed or carried.
  // Eq. 13 of the dynamic calibration paper: the direction of travel is the base's x axis.
  const Vector3 up = drive.up / drive.travel.x();
  const double innovation = (drive.applied - drive.travel.y()) / drive.travel.x() - up.dot(slip());
  const double variance = 2 * height_variance_ / square(kDriveLength) + square(0.008);
  const double expected = variance + up.dot(covariance_.topLeftCorner<3, 3>() * up);
  if (square(innovation) > 9 * expected)
    covariance_.topLeftCorner<3, 3>() += square(innovation) / 4 * up * up.transpose();
  correct((State() << up, 0, 0).finished(), innovation, variance);
  update_mount();
}

}  // namespace plumbline
