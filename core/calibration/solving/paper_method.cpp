#include "paper_method.hpp"

#include "closed_form.hpp"
#include "geometry/algebra.hpp"
#include "geometry/statistics.hpp"

namespace plumbline {
namespace {

/// Motions whose rotation has a clear axis, and motions that travel with next to no rotation.
struct Primitives {
  std::vector<Motion> turns;
  std::vector<Motion> drives;
};

Primitives sort_motions(std::span<const Motion> motions) {
  std::vector<double> angles(motions.size());
  std::vector<double> lengths(motions.size());
  for (size_t i = 0; i < motions.size(); ++i) {
    angles[i] = motions[i].turn.norm();
    lengths[i] = motions[i].head.translation.norm();
  }
  const double large_angle = quantile(std::move(angles), 0.95);
  const double large_length = quantile(std::move(lengths), 0.95);
  Primitives primitives;
  for (const Motion& motion : motions) {
    if (motion.turn.norm() > std::min(0.2 * large_angle, 0.1))
      primitives.turns.push_back(motion);
    else if (motion.turn.norm() < 0.02 && motion.head.translation.norm() > 0.3 * large_length)
      primitives.drives.push_back(motion);
  }
  return primitives;
}

Vector3 device_axis(const Motion& motion) { return rotation_log(motion.device.rotation).normalized(); }

Quaternion align_axes(std::span<const Motion> turns) {
  Matrix3 correlation = Matrix3::Zero();
  for (const Motion& motion : turns) {
    // Next to a half turn, noise can reverse one of the two axes.
    const double trust = motion.turn.norm() > 3.1 ? 1e-6 : 1;
    correlation += trust * motion.turn.normalized() * device_axis(motion).transpose();  // Eq. 4
  }
  return best_rotation(correlation);
}

/// The 12 varying entries of AX - XB for each motion.
void hand_eye_rows(std::span<const Motion> motions, const MountEstimate& estimate, Rows& rows) {
  rows.setZero(12 * motions.size(), Eigen::NoChange);
  const Matrix3 rotation = estimate.head_from_device.rotation.toRotationMatrix();
  const Vector3& translation = estimate.head_from_device.translation;
  Eigen::Index row = 0;
  for (const Motion& motion : motions) {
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

/// f2 = h + n . R^T (b - t), with n up and b the vector from the head to the foot.
double floor_error(const FloorSight& sight, const Pose& mount) {
  const Vector3 up = mount.rotation * -sight.point_in_device.normalized();
  return sight.point_in_device.norm() + up.dot(-sight.head_height * sight.up_in_head - mount.translation);
}

/// f1 and f3 are lengths of cross products, so their three components have the same sum of squares.
void horizontal_rows(const Evidence& evidence, std::span<const Motion> turns, const Pose& mount, Rows& rows) {
  rows.setZero(3 * turns.size() + evidence.floor.size() + 3 * evidence.motions.size(), Eigen::NoChange);
  Eigen::Index row = 0;
  for (const Motion& motion : turns) {  // f1
    const Matrix3 cross_head_axis = skew(motion.turn.normalized());
    const Vector3 axis = mount.rotation * device_axis(motion);
    rows.block<3, 1>(row, kValue) = cross_head_axis * axis;
    rows.block<3, 3>(row, kRotation) = -cross_head_axis * skew(axis);
    row += 3;
  }
  for (const FloorSight& sight : evidence.floor) {  // f2
    const Vector3 up = mount.rotation * -sight.point_in_device.normalized();
    rows(row, kValue) = floor_error(sight, mount);
    rows.block<1, 3>(row, kTranslation) = -up;
    rows.block<1, 3>(row++, kRotation) = up.cross(-sight.head_height * sight.up_in_head - mount.translation);
  }
  for (const Motion& motion : evidence.motions) {  // f3
    const Vector3 travel = mount.rotation * motion.device.translation;
    const Vector3 by_head = motion.head * mount.translation;
    const Vector3 by_device = travel + mount.translation;
    if (std::min(by_head.norm(), by_device.norm()) > 1e-6) {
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

/// Steps 1 and 3: roll and pitch from the turn axes, then yaw from the drive directions.
Quaternion horizontal_rotation(const Primitives& primitives, const Vector3& axis, const Quaternion& start) {
  Vector3 axis_in_device = Vector3::Zero();
  for (const Motion& motion : primitives.turns) {
    if (motion.turn.norm() < 3.1)
      axis_in_device += std::copysign(1.0, motion.turn.dot(axis)) * device_axis(motion);
  }
  const Quaternion level = smallest_rotation(start * axis_in_device, axis) * start;
  double sine = 0;
  double cosine = 0;
  for (const Motion& motion : primitives.drives) {
    const Vector3 by_device = axis.cross(level * motion.device.translation).normalized();
    const Vector3 by_head = axis.cross(motion.head.translation).normalized();
    sine += axis.dot(by_device.cross(by_head));
    cosine += by_device.dot(by_head);
  }
  return rotation_exp(std::atan2(sine, cosine) * axis) * level;
}

}  // namespace

MountEstimate paper_two_way(std::span<const Motion> motions) {
  const MountEstimate start = with_translation(motions, align_axes(sort_motions(motions).turns), false);
  return minimize(start, Observability{}.free_mount(),
                  [&](const MountEstimate& at, Rows& rows) { hand_eye_rows(motions, at, rows); });
}

MountEstimate paper_horizontal(const Evidence& evidence, const Observability& observability,
                               const MountEstimate& start) {
  Primitives primitives = sort_motions(evidence.motions);
  Matrix3 spread = Matrix3::Zero();
  for (const Motion& motion : primitives.turns) spread += motion.turn * motion.turn.transpose();
  const Vector3 axis = symmetric_spectrum(spread).vectors.col(2);
  const ParameterMatrix free = observability.free_mount();
  if (free.block<3, 3>(kRotation, kRotation).trace() < 2.5) primitives.drives.clear();
  const Quaternion rotation = horizontal_rotation(primitives, axis, start.head_from_device.rotation);
  MountEstimate estimate = with_translation(primitives.turns, rotation, false);  // Step 4
  Vector3& translation = estimate.head_from_device.translation;
  translation += axis * axis.dot(start.head_from_device.translation - translation);
  if (axis.dot(free.block<3, 3>(kTranslation, kTranslation) * axis) > 0.5) {  // Step 2
    double error = 0;
    double slope = 0;
    for (const FloorSight& sight : evidence.floor) {
      error += floor_error(sight, estimate.head_from_device) * sight.up_in_head.dot(axis);
      slope += square(sight.up_in_head.dot(axis));
    }
    translation += axis * (error / slope);
  }
  // f3 compares directions only, so where it is all there is, it cannot improve on the linear steps.
  if (primitives.drives.empty() && evidence.floor.empty()) return estimate;
  return minimize(estimate, free, [&](const MountEstimate& at, Rows& rows) {
    horizontal_rows(evidence, primitives.turns, at.head_from_device, rows);
  });
}

}  // namespace plumbline
