#pragma once

#include "plumbline/pose.hpp"

namespace plumbline {

/// Unity's left-handed axes (right, up, forward) to ROS's (forward, left, up).
inline Vector3 from_unity(const Vector3& point) { return {point.z(), -point.x(), point.y()}; }
/// A mirror also reverses the sense of a rotation.
inline Quaternion from_unity(const Quaternion& rotation) {
  return {rotation.w(), -rotation.z(), rotation.x(), -rotation.y()};
}

/// The rotation that was meant, when w x y z was read as x y z w.
inline Quaternion from_w_first(const Quaternion& misread) {
  return {misread.x(), misread.y(), misread.z(), misread.w()};
}

}  // namespace plumbline
