#pragma once

#include "calibration/solving/mount_model.hpp"

namespace plumbline {

/// What a set of motions can determine: the papers' Fig. 4, computed from the data.
struct Observability {
  int turn_axes = 0;  ///< 0, 1, or 2 for two or more.
  std::vector<MountDirection> hidden;
  /// The projection onto the translations that the turns determine. The floor may determine the rest.
  Matrix3 swept = Matrix3::Identity();

  /// Whether so little is determined that no answer should be given.
  [[nodiscard]] bool hopeless() const;
  /// The projection onto the steps of the mount that are determined. The other parameters are held.
  [[nodiscard]] ParameterMatrix free_mount() const;
};

/// A direction counts as determined only if the motion along it stands well above the noise.
Observability find_observability(std::span<const Motion> motions, std::span<const FloorSight> floor,
                                 MotionNoise noise);

/// Hides a translation that a fit could only guess at, as the height is for a car on a nearly level road.
/// Returns whether there was one.
bool hide_vague_translation(const Matrix3& covariance, Observability& observability);

/// Puts the hidden directions at zero, or at what the options say was measured.
MountEstimate hold_hidden(MountEstimate estimate, const Observability& observability,
                          const CalibrationOptions& options);

/// The covariance of all parameters, from that of the free ones. A held direction gets the variance of its
/// measurement, or that of a blind guess, and passes it on to the parameters that depend on it.
ParameterMatrix with_hidden_variance(const ParameterMatrix& covariance, const ParameterMatrix& information,
                                     const ParameterMatrix& free, const Observability& observability,
                                     const CalibrationOptions& options);

/// The inverse of an information matrix within the span of the projection `free`.
ParameterMatrix invert_free(const ParameterMatrix& information, const ParameterMatrix& free);

/// For each hidden direction, a sentence with the motion that would fix it.
std::vector<std::string> hidden_warnings(const Observability& observability,
                                         const CalibrationOptions& options);

}  // namespace plumbline
