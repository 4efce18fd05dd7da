#pragma once

#include "geometry/rotation.hpp"

namespace plumbline {

// A head's rotation in a level frame, as a tilt and a turn about the vertical. For a pan-tilt neck these are
// the two joints, so a delay or a filter acts on each alone.

inline Vector3 up_in(const Quaternion& level_from_head) {
  return level_from_head.conjugate() * Vector3::UnitZ();
}

/// The turn about z that is left of a rotation once its tilt is taken out. Unlike the heading of one axis, it
/// has no singularity where that axis points up.
inline double twist_of(const Quaternion& rotation) {
  return 2 * std::atan2(rotation.w() < 0 ? -rotation.z() : rotation.z(), std::abs(rotation.w()));
}

/// The way from one pose of the head to another.
struct HeadMove {
  Vector3 tilt;   ///< A rotation vector in the head frame.
  double turn;    ///< About the vertical.
  Vector3 shift;  ///< In the level frame.

  HeadMove(const Pose& from, const Pose& to) : shift(to.translation - from.translation) {
    const Quaternion tilting = smallest_rotation(up_in(to.rotation), up_in(from.rotation));
    tilt = rotation_log(tilting);
    turn = twist_of(to.rotation * (from.rotation * tilting).conjugate());
  }

  /// A pose carried on by a multiple of this move.
  [[nodiscard]] Pose carry(const Pose& pose, double times) const {
    return {rotation_exp({0, 0, times * turn}) * pose.rotation * rotation_exp(times * tilt),
            pose.translation + times * shift};
  }
};

inline Vector2 turned(const Vector2& vector, double angle) { return PlanarPose{0, 0, angle} * vector; }

}  // namespace plumbline
