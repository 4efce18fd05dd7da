#include "observability.hpp"

#include <fmt/format.h>

#include "geometry/algebra.hpp"

namespace plumbline {
namespace {

using Kind = MountDirection::Kind;

/// Noise alone gives a direction twice its variance in mean square motion; the signal must give four times
/// that.
constexpr double kSignalToNoise = 8;
/// Systematic errors of the main motion swamp a direction whose mean square motion is a smaller share of it.
constexpr double kLeastShare = 1e-3;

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

Parameters as_step(const MountDirection& hidden) {
  Parameters step = Parameters::Zero();
  step.segment<3>(hidden.kind == Kind::kTranslation ? kTranslation : kRotation) = hidden.direction;
  return step;
}

std::optional<double> measured_value(const MountDirection& hidden, const Observability& observability,
                                     const CalibrationOptions& options) {
  if (hidden.kind != Kind::kTranslation) return std::nullopt;
  if (options.measured_translation) return options.measured_translation->dot(hidden.direction);
  if (std::ranges::count(observability.hidden, Kind::kTranslation, &MountDirection::kind) == 1)
    return options.measured_height;
  return std::nullopt;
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

Observability find_observability(std::span<const Motion> motions, std::span<const FloorSight> floor,
                                 MotionNoise noise) {
  Matrix3 turning = Matrix3::Zero();  // What (I - R_A) t of Eq. 6 tells about t, and Eq. 4 about R.
  Matrix3 travel = Matrix3::Zero();   // What Eq. 7 tells about R.
  Matrix3 coupling = Matrix3::Zero();
  double total = 1e-300;
  for (const Motion& motion : motions) total += motion.weight;
  for (const Motion& motion : motions) {
    const Matrix3 sweep = motion.head.rotation.toRotationMatrix() - Matrix3::Identity();
    const Matrix3 swing = skew(motion.head.translation);
    turning.noalias() += motion.weight / total * sweep.transpose() * sweep;
    travel.noalias() += motion.weight / total * swing.transpose() * swing;
    coupling.noalias() += motion.weight / total * sweep.transpose() * swing;
  }
  const Spectrum turns = symmetric_spectrum(turning);
  const double least_turn =
      std::max({kSignalToNoise * square(noise.rotation), kLeastShare * turns.values[2], 1e-6});
  const double least_travel = std::max(kSignalToNoise * square(noise.translation), 1e-6);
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
      1e3 * (1 + travel.trace() / least_travel) * seen_translation + travel / least_travel;
  // A floor reading sees translation along the vertical and rotation across it, unless within 18 degrees of
  // blind.
  Matrix3 vertical = Matrix3::Zero();
  for (const FloorSight& sight : floor)
    vertical += sight.up_in_head * sight.up_in_head.transpose() / floor.size();
  if (!floor.empty()) seen_rotation += 10 * (Matrix3::Identity() - vertical);
  hide_weak(symmetric_spectrum(1e3 * seen_translation + 10 * vertical), 1, Kind::kTranslation, result.hidden);
  hide_weak(symmetric_spectrum(seen_rotation), 1, Kind::kRotation, result.hidden);
  return result;
}

bool hide_vague_translation(const Matrix3& covariance, Observability& observability) {
  constexpr double kVagueSigma = 0.1;
  const Spectrum spread = symmetric_spectrum(covariance);
  if (observability.turn_axes < 2 || spread.values[2] < square(kVagueSigma) ||
      spread.values[2] < 16 * spread.values[1])
    return false;
  const Vector3 direction = tidy(spread.vectors.col(2));
  observability = {
      1, {{Kind::kTranslation, direction}}, Matrix3::Identity() - direction * direction.transpose()};
  return true;
}

MountEstimate hold_hidden(MountEstimate estimate, const Observability& observability,
                          const CalibrationOptions& options) {
  auto& [rotation, translation] = estimate.head_from_device;
  translation = observability.swept * translation;
  for (const MountDirection& hidden : observability.hidden) {
    const Vector3& axis = hidden.direction;
    if (hidden.kind == Kind::kRotation)
      rotation = smallest_rotation(rotation.conjugate() * axis, axis);
    else
      translation +=
          axis * (measured_value(hidden, observability, options).value_or(0) - axis.dot(translation));
  }
  return estimate;
}

ParameterMatrix invert_free(const ParameterMatrix& information, const ParameterMatrix& free) {
  const ParameterMatrix held = information.diagonal().head<6>().mean() * (ParameterMatrix::Identity() - free);
  return free * ParameterMatrix(invert_symmetric(free * information * free + held)) * free;
}

ParameterMatrix with_hidden_variance(const ParameterMatrix& covariance, const ParameterMatrix& information,
                                     const ParameterMatrix& free, const Observability& observability,
                                     const CalibrationOptions& options) {
  ParameterMatrix result = covariance;
  for (const MountDirection& hidden : observability.hidden) {
    const double blind_sigma = hidden.kind == Kind::kRotation ? kPi / std::sqrt(3) : 1.0;
    const double sigma =
        measured_value(hidden, observability, options) ? options.measured_sigma : blind_sigma;
    const Parameters effect =
        as_step(hidden) - invert_free(information, free) * (information * as_step(hidden));
    result += square(sigma) * effect * effect.transpose();
  }
  return (result + result.transpose()) / 2;
}

std::vector<std::string> hidden_warnings(const Observability& observability,
                                         const CalibrationOptions& options) {
  std::vector<std::string> warnings;
  for (const MountDirection& hidden : observability.hidden) {
    const Vector3 shown = (hidden.direction * 1000).array().round() / 1000 + 0.0;
    const std::string direction = fmt::format("({:g}, {:g}, {:g})", shown.x(), shown.y(), shown.z());
    if (hidden.kind == Kind::kRotation) {
      warnings.push_back(
          fmt::format("The rotation about {} is unobservable and held at zero; the translation across that "
                      "axis depends on it. Also drive straight, or turn about a second axis.",
                      direction));
    } else if (const auto value = measured_value(hidden, observability, options)) {
      warnings.push_back(fmt::format(
          "The translation along {} is unobservable and held at the measured {:g} m.", direction, *value));
    } else if (observability.turn_axes == 0) {
      warnings.push_back(
          fmt::format("The translation along {} is unobservable and held at zero: the robot never turns. "
                      "Turn about two axes, or give --measured-translation.",
                      direction));
    } else {
      warnings.push_back(
          fmt::format("The translation along {} is unobservable and held at zero: the robot turns about that "
                      "axis only, or nearly so. Also tilt about a second axis, add floor readings (--floor), "
                      "or measure it (--height).",
                      direction));
    }
  }
  const bool measured = std::ranges::any_of(observability.hidden, [&](const MountDirection& hidden) {
    return measured_value(hidden, observability, options).has_value();
  });
  if (!measured && (options.measured_height || options.measured_translation)) {
    warnings.emplace_back(
        "The measured value was not used: it applies only to what the motion leaves undetermined, and "
        "--height only to a single such direction.");
  }
  return warnings;
}

}  // namespace plumbline
