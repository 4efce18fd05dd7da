#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>

namespace plumbline {

using Vector2 = Eigen::Vector2d;
using Vector3 = Eigen::Vector3d;
using Matrix3 = Eigen::Matrix3d;
using Matrix6 = Eigen::Matrix<double, 6, 6>;
using Quaternion = Eigen::Quaterniond;

/// A rigid transform. One named `a_from_b` is the pose of b in a: it maps points from b to a.
struct Pose {
  Quaternion rotation = Quaternion::Identity();  ///< Unit length.
  Vector3 translation = Vector3::Zero();         ///< Metres.

  [[nodiscard]] Pose inverse() const;
};

Pose operator*(const Pose& a_from_b, const Pose& b_from_c);
Vector3 operator*(const Pose& a_from_b, const Vector3& point_in_b);

/// The rotation by |v| radians about v.
Quaternion rotation_exp(const Vector3& rotation_vector);
/// The inverse of rotation_exp, with an angle of at most pi.
Vector3 rotation_log(const Quaternion& rotation);

/// A pose on the floor, named as Pose is.
struct PlanarPose {
  double x = 0;    ///< Metres.
  double y = 0;    ///< Metres.
  double yaw = 0;  ///< Radians.

  [[nodiscard]] PlanarPose inverse() const;
  [[nodiscard]] Vector2 position() const { return {x, y}; }
};

PlanarPose operator*(const PlanarPose& a_from_b, const PlanarPose& b_from_c);
Vector2 operator*(const PlanarPose& a_from_b, const Vector2& point_in_b);

/// The same pose in space, at z = 0.
Pose to_pose(const PlanarPose& pose);
/// A pose's position and the heading of its x axis, seen from above.
PlanarPose to_planar(const Pose& pose);

/// The velocity of a differential base.
struct BaseVelocity {
  double forward = 0;  ///< m/s
  double turn = 0;     ///< rad/s
};

struct BaseLimits {
  double speed = 0.35;           ///< m/s
  double acceleration = 0.3;     ///< m/s^2
  double turn_rate = 1;          ///< rad/s
  double turn_acceleration = 2;  ///< rad/s^2
};

}  // namespace plumbline
