#include "mount_model.hpp"

#include "geometry/statistics.hpp"

namespace plumbline {
namespace {

/// A with the estimate's corrections to the clock and the odometry.
Pose corrected_head(const PairedMove& motion, const MountEstimate& estimate) {
  if (estimate.offset_shift == 0 && estimate.turn_scale == 1) return motion.head;
  // On an arc, a change of the turn swings the chord by half as much.
  const Vector3 extra_turn = (estimate.turn_scale - 1) * motion.turn;
  return {rotation_exp(extra_turn + estimate.offset_shift * motion.turn_rate) * motion.head.rotation,
          motion.head.translation + extra_turn.cross(motion.head.translation) / 2 +
              estimate.offset_shift * motion.travel_rate};
}

/// Device units for each metre of the mount's translation.
double lever_scale(const MountEstimate& estimate) {
  return estimate.scale_is_the_devices ? estimate.scale : 1;
}

/// The device's travel that A predicts, in the head's axes: R_A t + t_A - t of Eq. 5.
Vector3 predicted_travel(const Pose& head, const MountEstimate& estimate) {
  const Vector3& lever = estimate.head_from_device.translation;
  return lever_scale(estimate) * (head.rotation * lever - lever) + estimate.scale * head.translation;
}

Vector6 residual_of(const PairedMove& motion, const Pose& head, const MountEstimate& estimate) {
  const Quaternion& mount = estimate.head_from_device.rotation;
  Vector6 residual;
  residual.head<3>() = motion.device.translation - mount.conjugate() * predicted_travel(head, estimate);
  const Vector3 axis = mount.conjugate() * head.rotation.vec();
  residual.tail<3>() =
      rotation_log(motion.device.rotation * Quaternion(head.rotation.w(), -axis.x(), -axis.y(), -axis.z()));
  return residual;
}

double device_height(const FloorSight& sight, const MountEstimate& estimate) {
  return sight.head_height + sight.up_in_head.dot(estimate.head_from_device.translation);
}

}  // namespace

MountEstimate MountEstimate::moved(const Parameters& step) const {
  return {{(rotation_exp(step.segment<3>(kRotation)) * head_from_device.rotation).normalized(),
           head_from_device.translation + step.segment<3>(kTranslation)},
          offset_shift + step[kOffset],
          scale + step[kScale],
          turn_scale + step[kTurnScale],
          scale_is_the_devices};
}

Vector6 motion_residual(const PairedMove& motion, const MountEstimate& estimate) {
  return residual_of(motion, corrected_head(motion, estimate), estimate);
}

Vector6 residual_change(const PairedMove& motion, const MountEstimate& estimate, const Vector3& turn,
                        const Vector3& travel) {
  const auto& [rotation, lever] = estimate.head_from_device;
  Vector6 change;
  change.head<3>() =
      rotation.conjugate() *
      Vector3(lever_scale(estimate) * turn.cross(motion.head.rotation * lever) + estimate.scale * travel);
  change.tail<3>() = rotation.conjugate() * turn;
  return -change;
}

Vector3 floor_residual(const FloorSight& sight, const MountEstimate& estimate) {
  const Vector3 up_in_device = estimate.head_from_device.rotation.conjugate() * sight.up_in_head;
  return sight.point_in_device + lever_scale(estimate) * device_height(sight, estimate) * up_in_device;
}

void linearize(std::span<const PairedMove> motions, std::span<const FloorSight> floor,
               const MountEstimate& estimate, Rows& rows, int extra) {
  rows.setZero(6 * motions.size() + 3 * floor.size() + extra, Eigen::NoChange);
  const Matrix3 device_from_head = estimate.head_from_device.rotation.conjugate().toRotationMatrix();
  const Vector3& lever = estimate.head_from_device.translation;
  const double gain = lever_scale(estimate);
  Eigen::Index row = 0;
  for (const PairedMove& motion : motions) {
    const Pose head = corrected_head(motion, estimate);
    const Matrix3 sweep = device_from_head - device_from_head * head.rotation.toRotationMatrix();
    const Vector3 swung = head.rotation * lever;
    const auto disturb = [&](Parameter parameter, const Vector3& turn, const Vector3& travel) {
      rows.block<3, 1>(row, parameter) =
          -(device_from_head * Vector3(gain * turn.cross(swung) + estimate.scale * travel));
      rows.block<3, 1>(row + 3, parameter) = -(device_from_head * turn);
    };
    rows.block<3, 3>(row, kTranslation) = gain * sweep;
    rows.block<3, 3>(row, kRotation) = -device_from_head * skew(predicted_travel(head, estimate));
    rows.block<3, 3>(row + 3, kRotation) = sweep;
    disturb(kOffset, motion.turn_rate, motion.travel_rate);
    disturb(kTurnScale, motion.turn, motion.turn.cross(motion.head.translation) / 2);
    const Vector3 scaled =
        estimate.scale_is_the_devices ? Vector3(head.translation + swung - lever) : head.translation;
    rows.block<3, 1>(row, kScale) = -(device_from_head * scaled);
    rows.block<6, 1>(row, kValue) = residual_of(motion, head, estimate);
    row += 6;
  }
  for (const FloorSight& sight : floor) {
    const Vector3 up_in_device = device_from_head * sight.up_in_head;
    const double height = device_height(sight, estimate);
    rows.block<3, 3>(row, kTranslation) = gain * up_in_device * sight.up_in_head.transpose();
    rows.block<3, 3>(row, kRotation) = gain * height * device_from_head * skew(sight.up_in_head);
    if (estimate.scale_is_the_devices) rows.block<3, 1>(row, kScale) = height * up_in_device;
    rows.block<3, 1>(row, kValue) = floor_residual(sight, estimate);
    row += 3;
  }
}

MotionNoise motion_noise(std::span<const PairedMove> motions, const MountEstimate& estimate) {
  std::vector<double> translations(motions.size());
  std::vector<double> rotations(motions.size());
  for (size_t i = 0; i < motions.size(); ++i) {
    const Vector6 residual = motion_residual(motions[i], estimate);
    translations[i] = residual.head<3>().norm();
    rotations[i] = residual.tail<3>().norm();
  }
  return {std::max(median(std::move(translations)) / kMedianLength, kLeastNoise.translation),
          std::max(median(std::move(rotations)) / kMedianLength, kLeastNoise.rotation)};
}

}  // namespace plumbline
