#include "plumbline/calibration.hpp"

#include <fmt/format.h>

#include "calibration/checks/convention_check.hpp"
#include "calibration/checks/diagnostics.hpp"
#include "calibration/pairing/clock_search.hpp"
#include "calibration/solving/best_method.hpp"
#include "calibration/solving/paper_method.hpp"
#include "plumbline/error.hpp"

namespace plumbline {
namespace {

void validate(const CalibrationData& data, const CalibrationOptions& options) {
  const auto require = [](bool holds, std::string_view field, double value, std::string_view rule) {
    if (!holds)
      throw InputError(fmt::format("The calibration's {} is {}, but must be {}.", field, value, rule));
  };
  require(std::isfinite(options.time_offset.value_or(0)), "time_offset", options.time_offset.value_or(0),
          "finite");
  require(options.measured_sigma >= 0, "measured_sigma", options.measured_sigma, "0 or more");
  const double measured =
      options.measured_height.value_or(0) + options.measured_translation.value_or(Vector3::Zero()).sum();
  require(std::isfinite(measured), "measured value", measured, "finite");
  const DeviceNoise noise = options.noise.value_or(DeviceNoise{});
  for (const double sigma : {noise.position, noise.orientation, noise.floor_point})
    require(sigma >= 0, "noise", sigma, "0 or more");
  if (options.estimate_device_scale && options.method == CalibrationMethod::kPaper) {
    throw InputError("The papers' methods cannot estimate the device's scale. Use the method best.");
  }
  for (const Trajectory* poses : {&data.world_from_head, &data.map_from_device}) {
    for (const auto& [time, pose] : *poses) {
      require(std::isfinite(time + pose.translation.sum()), "time or position", time + pose.translation.sum(),
              "finite");
      require(std::abs(pose.rotation.squaredNorm() - 1) < 1e-3, "quaternion length", pose.rotation.norm(),
              "1");
    }
  }
  for (const auto& [time, point] : data.floor)
    require(std::isfinite(time + point.sum()), "floor reading", time + point.sum(), "finite");
}

Fit paper_fit(const Evidence& evidence, const Start& start, const Observability& observability,
              const CalibrationOptions& options) {
  MountEstimate estimate = hold_hidden({start.estimate.head_from_device}, observability, options);
  if (observability.turn_axes == 2) estimate = paper_two_way(evidence.motions);
  if (observability.turn_axes == 1) estimate = paper_horizontal(evidence, observability, estimate);
  return assess_pairs(evidence, estimate, observability.free_mount());
}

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

/// Floor readings that contradict the poses would drag the height with them.
void check_floor(const CalibrationData& data, const Evidence& evidence, const MountEstimate& estimate) {
  if (data.floor.empty()) return;
  if (evidence.floor.empty())
    throw Unsolvable("No floor reading falls within the recordings. Stamp them on the device's clock.");
  const auto far_off = std::ranges::count_if(evidence.floor, [&](const FloorSight& sight) {
    return floor_residual(sight, estimate).norm() > 0.15 + 0.1 * sight.point_in_device.norm();
  });
  if (2 * far_off <= std::ssize(evidence.floor)) return;
  throw Unsolvable(
      "The floor readings contradict the poses. Each must point from the device down to the floor, in the "
      "device's axes, "
      "and the robot's z = 0 must be the floor, with z up. If the device is left-handed, give --device-frame "
      "unity.");
}

CalibrationSummary solve(const CalibrationData& data, const CalibrationOptions& options, int mends_left) {
  std::vector<std::string> warnings;
  std::optional<Streams> streams;
  ClockSearch clock{options.time_offset.value_or(0)};
  Evidence evidence;
  if (taken_at_rest(data, options)) {
    evidence = evidence_at_rest(data);
    if (!options.time_offset && options.pairing == Pairing::kAuto && !evidence.matches.empty()) {
      clock.time_offset = data.world_from_head[0].time - data.map_from_device[0].time;
    }
    for (const int row :
         options.method == CalibrationMethod::kBest ? drop_wild_poses(evidence) : std::vector<int>()) {
      warnings.push_back(fmt::format("Pose {} disagrees with the others and was left out.", row + 1));
    }
  } else {
    warnings = streams.emplace(data).warnings();
    if (!options.time_offset) clock = search_clock_offset(*streams);
    if (clock.rival) {
      warnings.push_back(
          fmt::format("The motion repeats itself, and a clock offset of {:.2f} s fits about as well, perhaps "
                      "with another "
                      "mount. Check the offset, give it with --time-offset, or record an irregular motion.",
                      *clock.rival));
    }
    evidence = evidence_in_time(*streams, clock.time_offset, 2000);
  }
  require_motion(evidence);

  const Start start = robust_start(evidence.motions);
  if (const auto misreading = options.check_conventions && mends_left > 0
                                  ? find_misreading(evidence, start, options)
                                  : std::nullopt) {
    CalibrationSummary summary = solve(misreading->mended(data), options, mends_left - 1);
    summary.calibration->warnings.insert(
        summary.calibration->warnings.begin(),
        fmt::format("It seems that {}, so they were read that way. The option settles it.",
                    misreading->finding));
    return summary;
  }
  Observability observability =
      find_observability(evidence.motions, evidence.floor,
                         {start.noise.translation / start.estimate.scale, start.noise.rotation});
  if (options.check_conventions) check_agreement(evidence, start, observability, options);
  if (observability.hopeless()) {
    throw Unsolvable(
        "The robot never turns by more than the noise, so the mount cannot be found. Turn about two axes, or "
        "turn and drive straight.");
  }

  const auto estimate = [&] {
    if (options.method == CalibrationMethod::kPaper)
      return paper_fit(evidence, start, observability, options);
    return streams ? best_in_time(*streams, clock.time_offset, evidence, start, observability, options)
                   : best_at_rest(evidence, start, observability, options);
  };
  Fit fit = estimate();
  if (evidence.floor.empty() && hide_vague_translation(fit.covariance.topLeftCorner<3, 3>(), observability))
    fit = estimate();

  Calibration calibration = to_calibration(fit, observability, options);
  calibration.time_offset = clock.time_offset;
  if (options.check_conventions) {
    check_floor(data, evidence, fit.estimate);
    for (std::string& warning : convention_warnings(fit.estimate, std::sqrt(fit.covariance(kScale, kScale)),
                                                    evidence, observability)) {
      warnings.push_back(std::move(warning));
    }
  }
  calibration.warnings.insert(calibration.warnings.end(), warnings.begin(), warnings.end());
  CalibrationSummary summary{std::move(calibration)};
  if (options.keep_diagnostics) {
    summary.diagnostics = diagnose(evidence, fit);
    summary.diagnostics.offset_curve = std::move(clock.curve);
  }
  return summary;
}

}  // namespace

CalibrationSummary calibrate(const CalibrationData& data, const CalibrationOptions& options) {
  validate(data, options);
  try {
    const auto shared = shared_rows(data, options);
    CalibrationSummary summary = solve(shared ? *shared : data, options, 2);
    if (shared)
      summary.calibration->warnings.push_back(fmt::format(
          "Only the {} poses whose stamps are in both lists were used.", shared->map_from_device.size()));
    return summary;
  } catch (const Unsolvable& reason) {
    return {.failure = reason.what()};
  }
}

}  // namespace plumbline
