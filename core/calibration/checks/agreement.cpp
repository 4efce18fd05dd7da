#include "agreement.hpp"

#include <fmt/format.h>

#include "geometry/statistics.hpp"
#include "hidden_directions.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

/// The share of the robot's larger motions that the device's match to a quarter of their size.
double explained_share(const Evidence& evidence, const MountEstimate& estimate, bool turns) {
  std::vector<double> sizes;
  std::vector<double> errors;
  for (const PairedMove& motion : evidence.motions) {
    const Vector6 residual = motion_residual(motion, estimate);
    sizes.push_back(turns ? motion.turn.norm() : (motion.device.translation - residual.head<3>()).norm());
    errors.push_back((turns ? residual.tail<3>() : residual.head<3>()).norm());
  }
  const double least = kAgreementTuning.large_share * quantile(sizes, kAgreementTuning.large_quantile);
  double large = 0;
  double explained = 0;
  for (size_t i = 0; i < sizes.size(); ++i) {
    if (sizes[i] < least) continue;
    large += 1;
    explained +=
        errors[i] < kAgreementTuning.error_share * sizes[i] +
                        (turns ? kAgreementTuning.turn_slack : kAgreementTuning.travel_slack * estimate.scale)
            ? 1
            : 0;
  }

  return explained / large;
}

}  // namespace

void check_agreement(const Evidence& evidence, const Start& start, const Observability& observability,
                     const CalibrationOptions& options) {
  // Among all the short overlaps of two unrelated recordings, one may agree fairly well by chance.
  const double least_explained =
      std::lerp(kAgreementTuning.explained_if_short, kAgreementTuning.explained_if_long,
                std::min(1.0, evidence.overlap / kAgreementTuning.long_overlap));
  const MountEstimate held = hold_hidden(start.estimate, observability, {});
  if (explained_share(evidence, start.estimate, true) < least_explained) {
    throw Unsolvable(
        "The recordings do not belong together: the device does not turn as the robot does. Check that both "
        "come from the "
        "same run and overlap in time, that the mount is rigid, and any --time-offset. Turns must be well "
        "above the noise.");
  }
  if (!options.estimate_device_scale &&
      held.head_from_device.translation.norm() >
          kAgreementTuning.longest_lever * std::max(1.0, start.estimate.scale)) {
    throw Unsolvable(fmt::format(
        "The device comes out {:.0f} m from the head, so the positions are probably in millimetres. Give "
        "--device-scale 0.001 and, if it applies, --robot-scale 0.001; if the distance is right, "
        "--trust-conventions.",
        held.head_from_device.translation.norm()));
  }
  if (explained_share(evidence, start.estimate, false) < least_explained) {
    throw Unsolvable(
        "The recordings do not belong together: the turns agree, but the travel does not. Check that both "
        "come from the same "
        "run. If they do, more than one convention may be off: left-handed axes (--device-frame unity), wxyz "
        "quaternions "
        "(--device-quaternion wxyz), inverted poses (--device-inverted) or the scale (--device-scale).");
  }
  const double scale = start.estimate.scale;
  if (!options.estimate_device_scale && std::abs(std::log(scale)) > kAgreementTuning.scale_refused &&
      std::abs(scale - 1) > kAgreementTuning.scale_sigmas * start.scale_sigma) {
    throw Unsolvable(fmt::format(
        "{}: the device travels {:.4g} times as far as the robot, and the data cannot tell "
        "which is "
        "right. If the robot is, give --device-scale auto; if the device is, --robot-scale {:.4g}.",
        kScaleDiffers, scale, scale));
  }
}

std::vector<std::string> convention_warnings(const MountEstimate& estimate, double scale_sigma,
                                             const Evidence& evidence, const Observability& observability) {
  std::vector<std::string> warnings;
  if (evidence.overlap < kAgreementTuning.overlap_warned) {
    warnings.push_back(fmt::format(
        "Only {:.0f} % of the shorter recording overlaps the other. Check that both come from the same run.",
        100 * evidence.overlap));
  }
  if (!estimate.scale_is_the_devices &&
      std::abs(estimate.scale - 1) >
          std::max(kAgreementTuning.scale_warned, kAgreementTuning.scale_sigmas * scale_sigma)) {
    warnings.push_back(
        fmt::format("{} by {:.1f} %. {} If the robot is right, give --device-scale auto; if "
                    "the device is, "
                    "--robot-scale {:.4f}.",
                    kScaleDiffers, 100 * std::abs(estimate.scale - 1),
                    observability.turn_axes == 2 ? "Each recording was corrected by half."
                                                 : "The odometry was corrected.",
                    estimate.scale));
  }
  // In a plane, a mirror image is the same as a device mounted upside down. Unity's vertical is y.
  if (observability.turn_axes == 1 && evidence.floor.empty()) {
    const PairedMove& turn = *std::ranges::max_element(
        evidence.motions, {}, [](const PairedMove& motion) { return motion.weight * motion.turn.norm(); });
    const Vector3 axis_in_map =
        evidence.matches[turn.first].map_from_device.rotation * turn.device.rotation.vec().normalized();
    if (std::abs(axis_in_map.y()) > kAgreementTuning.vertical_cosine) {
      warnings.emplace_back(
          "The device turns about its map's y axis, and planar motion cannot reveal left-handed poses. If "
          "they come from "
          "Unity, give --device-frame unity; otherwise the rotation stands.");
    }
  }
  return warnings;
}

void check_floor(const CalibrationData& data, const Evidence& evidence, const MountEstimate& estimate) {
  if (data.floor.empty()) return;
  if (evidence.floor.empty())
    throw Unsolvable("No floor reading falls within the recordings. Stamp them on the device's clock.");
  const auto far_off = std::ranges::count_if(evidence.floor, [&](const FloorSight& sight) {
    return floor_residual(sight, estimate).norm() >
           kAgreementTuning.floor_slack + kAgreementTuning.floor_share * sight.point_in_device.norm();
  });
  if (2 * far_off <= std::ssize(evidence.floor)) return;
  throw Unsolvable(
      "The floor readings contradict the poses. Each must point from the device down to the floor, in the "
      "device's axes, "
      "and the robot's z = 0 must be the floor, with z up. If the device is left-handed, give --device-frame "
      "unity.");
}

}  // namespace plumbline
