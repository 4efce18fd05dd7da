#pragma once

#include "geometry/rotation.hpp"
#include "plumbline/calibration.hpp"

namespace plumbline {

/// Sigmas on either side of a value that hold 95 % of a normal distribution.
inline constexpr double kIntervalSigmas = 1.96;

/// How the mount's rotation vector changes with a small turn in the head frame, which is what the covariance
/// describes: the inverse of the left Jacobian.
Matrix3 rotation_vector_jacobian(const Quaternion& rotation);

/// Half the 95 % intervals of the translation's components (m) and of the rotation vector's (rad).
Vector6 mount_margins(const Calibration& calibration);

/// A warning if a direction that is not listed as unobservable is too uncertain to be of use.
std::optional<std::string> vagueness_warning(const Calibration& calibration);

}  // namespace plumbline
