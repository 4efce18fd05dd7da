#include "hidden_directions.hpp"

#include <fmt/format.h>

#include "geometry/algebra.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

using Kind = MountDirection::Kind;

std::optional<double> measured_value(const MountDirection& hidden, const Observability& observability,
                                     const CalibrationOptions& options) {
  if (hidden.kind != Kind::kTranslation) return std::nullopt;
  if (options.measured_translation) return options.measured_translation->dot(hidden.direction);
  if (std::ranges::count(observability.hidden, Kind::kTranslation, &MountDirection::kind) == 1)
    return options.measured_height;
  return std::nullopt;
}

}  // namespace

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

ParameterMatrix with_hidden_variance(const ParameterMatrix& covariance, const ParameterMatrix& information,
                                     const ParameterMatrix& free, const Observability& observability,
                                     const CalibrationOptions& options) {
  ParameterMatrix result = covariance;
  for (const MountDirection& hidden : observability.hidden) {
    const double blind_sigma =
        hidden.kind == Kind::kRotation ? kPi / std::sqrt(3) : kObservabilityTuning.blind_translation;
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
