#include "mount_filter.hpp"

#include <utility>

namespace plumbline {

MountFilter::MountFilter(const Pose& head_from_device, double alarm_above)
    : calibrated_(head_from_device), mount_(head_from_device), alarm_above_(alarm_above) {
  state_[kPivot] = kMount.pivot;
  const double turn = square(kMount.calibration);
  covariance_ =
      State(turn, turn, turn, square(kMount.pivot_sigma), 1, square(tilt_sigma_), square(tilt_sigma_))
          .asDiagonal();
}

void MountFilter::trust_floor() {
  const double shrink = kMount.floor_tilt / std::exchange(tilt_sigma_, kMount.floor_tilt);
  if (shrink < 1) fade_tilt(shrink);
}

void MountFilter::fade_tilt(double kept) {
  state_.tail<2>() *= kept;
  covariance_.bottomRows<2>() *= kept;
  covariance_.rightCols<2>() *= kept;
}

void MountFilter::Block::add(const Block& instant) {
  const double gain = 1.0 / ++count;
  tilt_error += gain * (instant.tilt_error - tilt_error);
  across += gain * (instant.across - across);
  level_axes += gain * (instant.level_axes - level_axes);
  up += gain * (instant.up - up);
  height_error += gain * (instant.height_error - height_error);
  tilt_speed += gain * (instant.tilt_speed - tilt_speed);
  speed += gain * (instant.speed - speed);
  lag_sigma = instant.lag_sigma;
  seconds += instant.seconds;
}

void MountFilter::correct(const State& sensitivity, double innovation, double variance) {
  const State spread = covariance_ * sensitivity;
  const double expected = sensitivity.dot(spread) + variance;
  // Beyond the gate, a residual pulls the less the larger it is.
  const double total = std::max(expected, square(innovation) / kMount.sudden);
  state_ += spread * (innovation / total);
  covariance_ -= spread * spread.transpose() / total;
}

void MountFilter::update_mount() {
  state_[kPivot] = std::clamp(state_[kPivot], 0.0, 1.0);
  const Quaternion turn = rotation_exp(slip());
  mount_ = {
      turn * calibrated_.rotation,
      calibrated_.translation + state_[kPivot] * (turn * calibrated_.translation - calibrated_.translation)};
}

double MountFilter::height_residual(const Block& block) const {
  return block.height_error - block.up.dot(mount_.translation - calibrated_.translation) - state_[kHeight];
}

void MountFilter::learn_noise(const Block& block) {
  // The change over a few blocks shows the errors that persist as well, and no steady slip.
  if (const Block& old = past_.back(); old.count > 0) {
    tilt_noise_.learn((tilt_residual(block) - tilt_residual(old)).squaredNorm() / 4,
                      std::hypot(block.tilt_speed, old.tilt_speed) / std::sqrt(2), block.seconds);
    height_noise_.learn(square(height_residual(block) - height_residual(old)) / 2,
                        std::hypot(block.speed, old.speed) / std::sqrt(2), block.seconds);
  }
  std::shift_right(past_.begin(), past_.end(), 1);
  past_.front() = block;
}

void MountFilter::observe_tilt(const Block& block) {
  const Vector3 residual = tilt_residual(block);
  const double variance = tilt_noise_.variance(block.tilt_speed) + square(block.lag_sigma * block.tilt_speed);
  // Two blocks running that noise cannot explain are a sudden slip, perhaps about the vertical too, and about
  // a new pivot.
  const double surprise = residual.dot(std::exchange(last_surprise_, residual));
  blocks_ = std::min(blocks_ + 1, kMount.learning);
  if (blocks_ == kMount.learning && surprise > kMount.sudden * variance) {
    covariance_.diagonal().head<3>().array() += surprise;
    covariance_(kPivot, kPivot) = std::min(
        square(kMount.pivot_sigma), covariance_(kPivot, kPivot) + surprise / square(kMount.calibration));
  }
  const Vector3 first = perpendicular_to(block.up);
  for (const Vector3& axis : {first, Vector3(block.up.cross(first).normalized())})
    correct((State() << block.across * axis, 0, 0, block.level_axes.transpose() * axis).finished(),
            axis.dot(tilt_residual(block)), kMount.persistence * variance);
}

void MountFilter::observe_height(const Block& block) {
  const double residual = height_residual(block);
  const double variance = kMount.persistence * height_noise_.variance(block.speed);
  const double per_pivot = block.up.dot(slip().cross(calibrated_.translation));
  if (square(residual) > kMount.sudden * (variance + covariance_(kHeight, kHeight) + square(per_pivot)))
    covariance_(kHeight, kHeight) += square(residual);  // The map has stepped.
  correct(State(0, 0, 0, per_pivot, 1, 0, 0), residual, variance);
}

void MountFilter::observe(const AlignedPoses& poses, double step) {
  const Vector3 up = up_in(poses.foot_from_head.rotation);
  const Matrix3 head_from_level =
      (mount_.rotation * poses.level_from_device.rotation.conjugate()).toRotationMatrix();
  const Matrix3 across = Matrix3::Identity() - up * up.transpose();
  // A turn about the vertical leaks into the tilt when several joints are out of step, so both speeds count.
  const Block instant{
      head_from_level.col(2).cross(up) + across * slip(),
      across,
      head_from_level.leftCols<2>(),
      up,
      poses.level_from_device.translation.z() - (poses.foot_from_head * calibrated_.translation).z(),
      speed_.add(std::hypot(poses.tilt_speed, poses.turn_speed), step),
      poses.speed,
      poses.lag_sigma,
      1,
      step};
  const double squared = tilt_residual(instant).squaredNorm();
  shake_.add(std::sqrt(std::max(0.0, squared - kMount.sudden * sample_noise_.variance())), step);
  sample_noise_.learn(squared / 2, poses.tilt_speed / std::sqrt(2), step);
  block_.add(instant);
  if (block_.seconds < kMount.block - 1e-6) return;

  const Block block = std::exchange(block_, {});
  const double kept = std::exp(-block.seconds / kMount.tilt_memory);
  fade_tilt(kept);
  covariance_.diagonal().head<3>().array() += block.seconds * square(kMount.creep);
  covariance_(kHeight, kHeight) += block.seconds * square(kMount.floor_wander);
  covariance_.diagonal().tail<2>().array() += (1 - square(kept)) * square(tilt_sigma_);
  learn_noise(block);
  observe_tilt(block);
  update_mount();
  observe_height(block);
  update_mount();

  const Vector3 sigma =
      (slip_covariance().diagonal().array() + tilt_noise_.variance(block.tilt_speed) / kMount.persistence)
          .sqrt();
  const bool clear = (slip().cwiseAbs() - kMount.alarm_sigmas * sigma).cwiseMax(0).norm() > alarm_above_;
  moved_for_ = clear                                         ? moved_for_ + block.seconds
               : has_moved() && slip().norm() > alarm_above_ ? moved_for_
                                                             : 0;
}

void MountFilter::observe_travel(const Vector2& travel, const Vector3& up_in_head) {
  drive_.travel += travel;
  drive_.up += travel.x() * up_in_head;
  drive_.applied += travel.x() * up_in_head.dot(slip());
  if (drive_.travel.norm() < kMount.drive) return;
  const Drive drive = std::exchange(drive_, {});
  if (std::abs(drive.travel.y()) > kMount.steepest_drive * std::abs(drive.travel.x())) return;
  // Eq. 13 of the dynamic calibration paper: the direction of travel is the base's x axis.
  const Vector3 up = drive.up / drive.travel.x();
  const double residual = (drive.applied - drive.travel.y()) / drive.travel.x() - up.dot(slip());
  const double last = last_drive_surprise_;
  const double variance = drive_noise_.variance() + 2 * height_noise_.variance() / square(kMount.drive);
  if (residual * last > kMount.sudden / 2 * variance)
    covariance_.topLeftCorner<3, 3>() += residual * last * up * up.transpose();
  else
    drive_noise_.learn(square(residual - last) / 2, 0, 0);
  const Vector3 before = slip();
  correct((State() << up, 0, 0, 0, 0).finished(), residual, variance);
  last_drive_surprise_ = residual - up.dot(slip() - before);
  update_mount();
}

}  // namespace plumbline
