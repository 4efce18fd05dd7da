#include "paper_residuals.hpp"

#include <algorithm>

#include "geometry/algebra.hpp"
#include "tuning.hpp"

namespace plumbline {

Vector3 device_axis(const PairedMove& motion) { return rotation_log(motion.device.rotation).normalized(); }

void hand_eye_rows(std::span<const PairedMove> motions, const MountEstimate& estimate, Rows& rows) {
  rows.setZero(12 * motions.size(), Eigen::NoChange);
  const Matrix3 rotation = estimate.head_from_device.rotation.toRotationMatrix();
  const Vector3& translation = estimate.head_from_device.translation;
  Eigen::Index row = 0;
  for (const PairedMove& motion : motions) {
    const Matrix3 head = motion.head.rotation.toRotationMatrix();
    const Matrix3 through_device = rotation * motion.device.rotation.toRotationMatrix();
    for (int column = 0; column < 3; ++column, row += 3) {
      rows.block<3, 1>(row, kValue) = head * rotation.col(column) - through_device.col(column);
      rows.block<3, 3>(row, kRotation) = skew(through_device.col(column)) - head * skew(rotation.col(column));
    }
    const Vector3 travel = rotation * motion.device.translation;
    rows.block<3, 1>(row, kValue) = head * translation + motion.head.translation - travel - translation;
    rows.block<3, 3>(row, kTranslation) = head - Matrix3::Identity();
    rows.block<3, 3>(row, kRotation) = skew(travel);
    row += 3;
  }
}

double paper_floor_error(const FloorSight& sight, const Pose& mount) {
  const Vector3 up = mount.rotation * -sight.point_in_device.normalized();
  return sight.point_in_device.norm() + up.dot(-sight.head_height * sight.up_in_head - mount.translation);
}

void horizontal_rows(const Evidence& evidence, std::span<const PairedMove> turns, const Pose& mount,
                     Rows& rows) {
  rows.setZero(3 * turns.size() + evidence.floor.size() + 3 * evidence.motions.size(), Eigen::NoChange);
  Eigen::Index row = 0;
  for (const PairedMove& motion : turns) {  // f1
    const Matrix3 cross_head_axis = skew(motion.turn.normalized());
    const Vector3 axis = mount.rotation * device_axis(motion);
    rows.block<3, 1>(row, kValue) = cross_head_axis * axis;
    rows.block<3, 3>(row, kRotation) = -cross_head_axis * skew(axis);
    row += 3;
  }
  for (const FloorSight& sight : evidence.floor) {  // f2
    const Vector3 up = mount.rotation * -sight.point_in_device.normalized();
    rows(row, kValue) = paper_floor_error(sight, mount);
    rows.block<1, 3>(row, kTranslation) = -up;
    rows.block<1, 3>(row++, kRotation) = up.cross(-sight.head_height * sight.up_in_head - mount.translation);
  }
  for (const PairedMove& motion : evidence.motions) {  // f3
    const Vector3 travel = mount.rotation * motion.device.translation;
    const Vector3 by_head = motion.head * mount.translation;
    const Vector3 by_device = travel + mount.translation;
    if (std::min(by_head.norm(), by_device.norm()) > kPaperFit.least_length) {
      const Vector3 first = by_head.normalized();
      const Vector3 second = by_device.normalized();
      const Matrix3 per_head =
          -skew(second) * (Matrix3::Identity() - first * first.transpose()) / by_head.norm();
      const Matrix3 per_device =
          skew(first) * (Matrix3::Identity() - second * second.transpose()) / by_device.norm();
      rows.block<3, 1>(row, kValue) = first.cross(second);
      rows.block<3, 3>(row, kTranslation) = per_head * motion.head.rotation.toRotationMatrix() + per_device;
      rows.block<3, 3>(row, kRotation) = -per_device * skew(travel);
    }
    row += 3;
  }
}

}  // namespace plumbline
