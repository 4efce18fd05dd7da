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
Observability find_observability(std::span<const PairedMove> motions, std::span<const FloorSight> floor,
                                 MotionNoise noise);

/// Throws Unsolvable if so little is determined that no answer should be given.
void require_turns(const Observability& observability);

/// The same with a translation hidden that a fit with this covariance could only guess at, as the height is
/// for a car on a nearly level road. Nothing if there is none.
std::optional<Observability> without_vague_translation(const Observability& observability,
                                                       const Matrix3& covariance);

/// A unit step of the parameters along a direction.
Parameters as_step(const MountDirection& hidden);

}  // namespace plumbline
