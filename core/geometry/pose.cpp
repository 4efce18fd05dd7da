#include "plumbline/pose.hpp"

#include <cmath>

#include "rotation.hpp"

namespace plumbline {

Pose Pose::inverse() const {
  const Quaternion back = rotation.conjugate();
  return {back, -(back * translation)};
}

Pose operator*(const Pose& a_from_b, const Pose& b_from_c) {
  return {a_from_b.rotation * b_from_c.rotation, a_from_b * b_from_c.translation};
}

Vector3 operator*(const Pose& a_from_b, const Vector3& point_in_b) {
  return a_from_b.rotation * point_in_b + a_from_b.translation;
}

Quaternion rotation_exp(const Vector3& rotation_vector) {
  const double angle = rotation_vector.norm();
  const double gain = angle < 1e-8 ? 0.5 : std::sin(angle / 2) / angle;
  return {std::cos(angle / 2), gain * rotation_vector.x(), gain * rotation_vector.y(),
          gain * rotation_vector.z()};
}

Vector3 rotation_log(const Quaternion& rotation) {
  const double sine = rotation.vec().norm();
  // Residuals are nearly always small, and for them the series of asin is exact to rounding and faster.
  const double gain = sine < 0.01
                          ? 2 + square(sine) * (1.0 / 3 + square(sine) * (0.15 + square(sine) * 5 / 56))
                          : 2 * std::atan2(sine, std::abs(rotation.w())) / sine;
  return std::copysign(gain, rotation.w()) * rotation.vec();
}

PlanarPose PlanarPose::inverse() const {
  const double cosine = std::cos(yaw);
  const double sine = std::sin(yaw);
  return {-cosine * x - sine * y, sine * x - cosine * y, -yaw};
}

PlanarPose operator*(const PlanarPose& a_from_b, const PlanarPose& b_from_c) {
  const Vector2 position = a_from_b * b_from_c.position();
  return {position.x(), position.y(), wrap_angle(a_from_b.yaw + b_from_c.yaw)};
}

Vector2 operator*(const PlanarPose& a_from_b, const Vector2& point_in_b) {
  const double cosine = std::cos(a_from_b.yaw);
  const double sine = std::sin(a_from_b.yaw);
  return {a_from_b.x + cosine * point_in_b.x() - sine * point_in_b.y(),
          a_from_b.y + sine * point_in_b.x() + cosine * point_in_b.y()};
}

Pose to_pose(const PlanarPose& pose) {
  return {Quaternion(std::cos(pose.yaw / 2), 0, 0, std::sin(pose.yaw / 2)), Vector3(pose.x, pose.y, 0)};
}

PlanarPose to_planar(const Pose& pose) {
  const Vector3 forward = pose.rotation * Vector3::UnitX();
  return {pose.translation.x(), pose.translation.y(), std::atan2(forward.y(), forward.x())};
}

}  // namespace plumbline
