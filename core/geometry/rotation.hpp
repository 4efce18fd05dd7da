#pragma once

#include <numbers>

#include "plumbline/pose.hpp"

namespace plumbline {

inline constexpr double kPi = std::numbers::pi;
inline constexpr double kDegree = kPi / 180;

using Vector6 = Eigen::Matrix<double, 6, 1>;

constexpr double square(double value) { return value * value; }

/// The same angle in [-pi, pi].
double wrap_angle(double angle);
/// The matrix of the cross product: skew(a) b = a x b.
Matrix3 skew(const Vector3& vector);
double rotation_angle(const Quaternion& rotation);
double angle_between(const Vector3& first, const Vector3& second);
/// A unit vector at right angles to a non-zero one.
Vector3 perpendicular_to(const Vector3& vector);
/// The smallest rotation that turns the direction `from` into the direction `to`.
Quaternion smallest_rotation(const Vector3& from, const Vector3& to);
/// Roll, pitch and yaw about fixed axes, as URDF has them.
Vector3 roll_pitch_yaw(const Quaternion& rotation);
/// The pose a given fraction of the way from one pose to another.
Pose interpolate(const Pose& first, const Pose& second, double fraction);
PlanarPose interpolate(const PlanarPose& first, const PlanarPose& second, double fraction);
/// The pose reached by driving a circular arc of the given length and turn.
PlanarPose advance(const PlanarPose& start, double distance, double turn);

}  // namespace plumbline
