#include "assessment.hpp"

#include "agreement.hpp"
#include "calibration/solving/timing_fit.hpp"
#include "diagnostics.hpp"
#include "geometry/statistics.hpp"
#include "hidden_directions.hpp"

namespace plumbline {
namespace {

Calibration to_calibration(const Fit& fit, const Observability& observability,
                           const CalibrationOptions& options) {
  const MountEstimate& estimate = fit.estimate;
  Calibration calibration{
      .head_from_device = estimate.head_from_device,
      .covariance = with_hidden_variance(fit.covariance, fit.information, fit.free, observability, options)
                        .topLeftCorner<6, 6>(),
      .time_offset_sigma = std::sqrt(fit.covariance(kOffset, kOffset)),
      .odometry_scale = estimate.scale_is_the_devices ? 1 : estimate.scale,
      .device_scale = estimate.scale_is_the_devices ? 1 / estimate.scale : 1,
      .unobservable = observability.hidden,
      .warnings = hidden_warnings(observability, options)};
  auto& [rotation, translation] = calibration.head_from_device;
  if (rotation.w() < 0) rotation.coeffs() *= -1;
  if (observability.turn_axes == 2 && !estimate.scale_is_the_devices) {
    // Without wheels, either recording may be the one whose scale is off. Halfway, the translation errs
    // least.
    const double correction = 1 / std::sqrt(estimate.scale);
    const Vector3 change = (correction - 1) * translation;
    translation += change;
    calibration.odometry_scale *= correction;
    calibration.device_scale = correction;
    calibration.covariance.topLeftCorner<3, 3>() += change * change.transpose() / 2;
  }
  if (!calibration.covariance.allFinite() || !translation.allFinite() || !rotation.coeffs().allFinite()) {
    throw Unsolvable(
        "The motion is too degenerate to solve. Turn about two axes, or turn and drive straight.");
  }
  return calibration;
}

void add_residuals(const Evidence& evidence, const Fit& fit, Calibration& calibration) {
  std::vector<double> translations;
  std::vector<double> rotations;
  for (size_t i = 0; i < evidence.motions.size(); ++i) {
    if (fit.rejected[i]) continue;
    const Vector6 residual = motion_residual(evidence.motions[i], fit.estimate);
    translations.push_back(calibration.device_scale * residual.head<3>().norm());
    rotations.push_back(residual.tail<3>().norm());
  }
  calibration.translation_rms = root_mean_square(translations);
  calibration.rotation_rms = root_mean_square(rotations);
}

}  // namespace

CalibrationSummary assess_solution(const CalibrationData& data, const MountSolution& solution,
                                   const CalibrationOptions& options) {
  const auto& [paired, observability, fit] = solution;
  Calibration calibration = to_calibration(fit, observability, options);
  calibration.time_offset = paired.clock.time_offset;
  calibration.clock_drift = fit.timing.drift;
  calibration.robot_filter = fit.timing.smoothing > 0 ? fit.timing.filter() : 0;
  add_residuals(paired.evidence, fit, calibration);
  const auto warn = [&](const std::vector<std::string>& warnings) {
    calibration.warnings.insert(calibration.warnings.end(), warnings.begin(), warnings.end());
  };
  warn(paired.warnings);
  warn(timing_warnings(fit.timing));
  if (options.check_conventions) {
    check_floor(data, paired.evidence, fit.estimate);
    warn(convention_warnings(fit.estimate, std::sqrt(fit.covariance(kScale, kScale)), paired.evidence,
                             observability));
  }
  CalibrationSummary summary{std::move(calibration)};
  if (options.keep_diagnostics) {
    summary.diagnostics = diagnose(paired.evidence, fit);
    summary.diagnostics.offset_curve = paired.clock.curve;
  }
  return summary;
}

}  // namespace plumbline
