#include "observability.hpp"

#include <algorithm>

#include "geometry/algebra.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

using Kind = MountDirection::Kind;

Vector3 tidy(Vector3 direction) {
  int largest = 0;
  direction.cwiseAbs().maxCoeff(&largest);
  for (double& component : direction) component = std::abs(component) < 1e-9 ? 0 : component;
  return (direction[largest] < 0 ? Vector3(-direction) : direction).normalized();
}

void hide_weak(const Spectrum& spectrum, double threshold, Kind kind, std::vector<MountDirection>& hidden) {
  const bool all = spectrum.values[2] <= threshold;
  for (int i = 0; i < 3 && spectrum.values[i] <= threshold; ++i) {
    hidden.push_back({kind, all ? Vector3::Unit(i) : tidy(spectrum.vectors.col(i))});
  }
}

}  // namespace

bool Observability::hopeless() const {
  return turn_axes == 0 && std::ranges::count(hidden, Kind::kRotation, &MountDirection::kind) > 0;
}

ParameterMatrix Observability::free_mount() const {
  ParameterMatrix free = ParameterMatrix::Zero();
  free.diagonal().head<6>().setOnes();
  for (const MountDirection& direction : hidden) free -= as_step(direction) * as_step(direction).transpose();
  return free;
}

Observability find_observability(std::span<const PairedMove> motions, std::span<const FloorSight> floor,
                                 MotionNoise noise) {
  Matrix3 turning = Matrix3::Zero();  // What (I - R_A) t of Eq. 6 tells about t, and Eq. 4 about R.
  Matrix3 travel = Matrix3::Zero();   // What Eq. 7 tells about R.
  Matrix3 coupling = Matrix3::Zero();
  double total = 1e-300;
  for (const PairedMove& motion : motions) total += motion.weight;
  for (const PairedMove& motion : motions) {
    const Matrix3 sweep = motion.head.rotation.toRotationMatrix() - Matrix3::Identity();
    const Matrix3 swing = skew(motion.head.translation);
    turning.noalias() += motion.weight / total * sweep.transpose() * sweep;
    travel.noalias() += motion.weight / total * swing.transpose() * swing;
    coupling.noalias() += motion.weight / total * sweep.transpose() * swing;
  }
  const Spectrum turns = symmetric_spectrum(turning);
  const double least_turn =
      std::max({kObservabilityTuning.signal_to_noise * square(noise.rotation),
                kObservabilityTuning.least_share * turns.values[2], kObservabilityTuning.least_square_turn});
  const double least_travel = std::max(kObservabilityTuning.signal_to_noise * square(noise.translation),
                                       kObservabilityTuning.least_square_travel);
  Observability result{.turn_axes = turns.values[0] > least_turn ? 2 : turns.values[1] > least_turn ? 1 : 0};
  if (result.turn_axes == 2) return result;

  Matrix3 seen_translation = Matrix3::Zero();
  for (int i = result.turn_axes == 1 ? 1 : 3; i < 3; ++i) {
    const Vector3 direction = turns.vectors.col(i);
    seen_translation += direction * direction.transpose();
    // Travel that a lever arm explains, as in a turn about a fixed line, says nothing about the rotation.
    const Vector3 explained = coupling.transpose() * direction;
    travel -= explained * explained.transpose() / turns.values[i];
  }
  result.swept = seen_translation;
  Matrix3 seen_rotation =
      kObservabilityTuning.turn_gain * (1 + travel.trace() / least_travel) * seen_translation +
      travel / least_travel;
  // A floor reading sees translation along the vertical and rotation across it, unless within 18 degrees of
  // blind.
  Matrix3 vertical = Matrix3::Zero();
  for (const FloorSight& sight : floor)
    vertical += sight.up_in_head * sight.up_in_head.transpose() / floor.size();
  if (!floor.empty()) seen_rotation += kObservabilityTuning.floor_gain * (Matrix3::Identity() - vertical);
  hide_weak(symmetric_spectrum(kObservabilityTuning.turn_gain * seen_translation +
                               kObservabilityTuning.floor_gain * vertical),
            1, Kind::kTranslation, result.hidden);
  hide_weak(symmetric_spectrum(seen_rotation), 1, Kind::kRotation, result.hidden);
  return result;
}

void require_turns(const Observability& observability) {
  if (!observability.hopeless()) return;
  throw Unsolvable(
      "The robot never turns by more than the noise, so the mount cannot be found. Turn about two axes, or "
      "turn and drive straight.");
}

std::optional<Observability> without_vague_translation(const Observability& observability,
                                                       const Matrix3& covariance) {
  const Spectrum spread = symmetric_spectrum(covariance);
  if (observability.turn_axes < 2 || spread.values[2] < square(kObservabilityTuning.vague_sigma) ||
      spread.values[2] < kObservabilityTuning.vague_ratio * spread.values[1])
    return std::nullopt;
  const Vector3 direction = tidy(spread.vectors.col(2));
  return Observability{
      1, {{Kind::kTranslation, direction}}, Matrix3::Identity() - direction * direction.transpose()};
}

Parameters as_step(const MountDirection& hidden) {
  Parameters step = Parameters::Zero();
  step.segment<3>(hidden.kind == Kind::kTranslation ? kTranslation : kRotation) = hidden.direction;
  return step;
}

}  // namespace plumbline
