#include "rotation.hpp"

#include <cmath>

namespace plumbline {

double wrap_angle(double angle) { return std::abs(angle) <= kPi ? angle : std::remainder(angle, 2 * kPi); }

Matrix3 skew(const Vector3& vector) {
  Matrix3 matrix;
  matrix << 0, -vector.z(), vector.y(), vector.z(), 0, -vector.x(), -vector.y(), vector.x(), 0;
  return matrix;
}

double rotation_angle(const Quaternion& rotation) {
  return 2 * std::atan2(rotation.vec().norm(), std::abs(rotation.w()));
}

double angle_between(const Vector3& first, const Vector3& second) {
  return std::atan2(first.cross(second).norm(), first.dot(second));
}

Vector3 perpendicular_to(const Vector3& vector) {
  int smallest = 0;
  vector.cwiseAbs().minCoeff(&smallest);
  return vector.cross(Vector3::Unit(smallest)).normalized();
}

Quaternion smallest_rotation(const Vector3& from, const Vector3& to) {
  const Vector3 axis = from.cross(to);
  const double sine = axis.norm();
  const double cosine = from.dot(to);
  if (sine > 1e-12 * std::abs(cosine)) return rotation_exp(axis * (std::atan2(sine, cosine) / sine));
  return cosine >= 0 ? Quaternion::Identity() : rotation_exp(kPi * perpendicular_to(from));
}

Vector3 roll_pitch_yaw(const Quaternion& rotation) {
  const Matrix3 matrix = rotation.toRotationMatrix();
  const double level = std::hypot(matrix(0, 0), matrix(1, 0));
  const double pitch = std::atan2(-matrix(2, 0), level);
  if (level < 1e-9) return {0, pitch, std::atan2(-matrix(0, 1), matrix(1, 1))};
  return {std::atan2(matrix(2, 1), matrix(2, 2)), pitch, std::atan2(matrix(1, 0), matrix(0, 0))};
}

Pose interpolate(const Pose& first, const Pose& second, double fraction) {
  const Vector3 turn = rotation_log(first.rotation.conjugate() * second.rotation);
  return {first.rotation * rotation_exp(fraction * turn),
          first.translation + fraction * (second.translation - first.translation)};
}

PlanarPose interpolate(const PlanarPose& first, const PlanarPose& second, double fraction) {
  return {first.x + fraction * (second.x - first.x), first.y + fraction * (second.y - first.y),
          wrap_angle(first.yaw + fraction * wrap_angle(second.yaw - first.yaw))};
}

PlanarPose advance(const PlanarPose& start, double distance, double turn) {
  const double yaw = wrap_angle(start.yaw + turn);
  if (distance == 0) return {start.x, start.y, yaw};
  const double chord = std::abs(turn) < 1e-8 ? distance : 2 * distance * std::sin(turn / 2) / turn;
  const double course = start.yaw + turn / 2;
  return {start.x + chord * std::cos(course), start.y + chord * std::sin(course), yaw};
}

}  // namespace plumbline
