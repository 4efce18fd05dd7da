#include "margins.hpp"

#include <fmt/format.h>

namespace plumbline {
namespace {

// A ruler and a protractor do better than these 95 % margins.
constexpr double kVagueTranslation = 0.1;       // m
constexpr double kVagueRotation = 5 * kDegree;  // rad

}  // namespace

Matrix3 rotation_vector_jacobian(const Quaternion& rotation) {
  const Vector3 vector = rotation_log(rotation);
  const double half = vector.norm() / 2;
  const double gain = half < 1e-4 ? 1.0 / 12 : (1 - half / std::tan(half)) / square(2 * half);
  return Matrix3::Identity() - skew(vector) / 2 + gain * skew(vector) * skew(vector);
}

Vector6 mount_margins(const Calibration& calibration) {
  const Matrix3 jacobian = rotation_vector_jacobian(calibration.head_from_device.rotation);
  const Matrix3 turned = jacobian * calibration.covariance.bottomRightCorner<3, 3>() * jacobian.transpose();
  Vector6 variances;
  variances << calibration.covariance.diagonal().head<3>(), turned.diagonal();
  return kIntervalSigmas * variances.cwiseMax(0).cwiseSqrt();
}

std::optional<std::string> vagueness_warning(const Calibration& calibration) {
  // What is left once the held directions are known: they have warnings of their own.
  Matrix6 covariance = calibration.covariance;
  for (const auto& [kind, direction] : calibration.unobservable) {
    Vector6 step = Vector6::Zero();
    step.segment<3>(kind == MountDirection::Kind::kTranslation ? 0 : 3) = direction;
    const Vector6 effect = covariance * step;
    if (const double variance = step.dot(effect); variance > 0)
      covariance -= effect * effect.transpose() / variance;
  }
  const double translation = kIntervalSigmas * std::sqrt(covariance.diagonal().head<3>().maxCoeff());
  const double rotation = kIntervalSigmas * std::sqrt(covariance.diagonal().tail<3>().maxCoeff());
  std::vector<std::string> parts;
  if (translation > kVagueTranslation)
    parts.push_back(fmt::format("the translation only to +- {:.2f} m", translation));
  if (rotation > kVagueRotation)
    parts.push_back(fmt::format("the rotation only to +- {:.0f} degrees", rotation / kDegree));
  if (parts.empty()) return std::nullopt;
  return fmt::format(
      "The mount is poorly determined: there is too little data, and it gives {}. Record more poses, with "
      "wider "
      "turns about two axes.",
      fmt::join(parts, " and "));
}

}  // namespace plumbline
