#include "convention_check.hpp"

#include <fmt/format.h>

#include "geometry/conventions.hpp"
#include "geometry/statistics.hpp"

namespace plumbline {
namespace {

Pose unchanged(const Pose& pose) { return pose; }
Pose inverted(const Pose& pose) { return pose.inverse(); }
Pose w_first(const Pose& pose) { return {from_w_first(pose.rotation), pose.translation}; }
Pose mirrored(const Pose& pose) { return {from_unity(pose.rotation), from_unity(pose.translation)}; }
Pose in_metres(const Pose& pose) { return {pose.rotation, pose.translation / 1000}; }

// Inverting either file fits equally well, but gives another mount.
constexpr const char* kInverted =
    "one file's poses are inverted, holding the fixed frame in the moving one (--robot-inverted or "
    "--device-inverted)";

constexpr std::array kMisreadings{
    Misreading{kInverted, inverted, unchanged, false},
    Misreading{kInverted, unchanged, inverted, false},
    Misreading{"the robot's quaternions are wxyz, with w first (--robot-quaternion wxyz)", w_first, unchanged,
               true},
    Misreading{"the device's quaternions are wxyz, with w first (--device-quaternion wxyz)", unchanged,
               w_first, true},
    Misreading{
        "both files' quaternions are wxyz, with w first (--robot-quaternion wxyz --device-quaternion wxyz)",
        w_first, w_first, true},
    Misreading{"the device's poses are left-handed, as Unity's are (--device-frame unity; if the robot's are "
               "instead, --robot-frame unity)",
               unchanged, mirrored, true}};
constexpr Misreading kRobotMillimetres{"the robot's positions are in millimetres (--robot-scale 0.001)",
                                       in_metres, unchanged, true};
constexpr Misreading kDeviceMillimetres{"the device's positions are in millimetres (--device-scale 0.001)",
                                        unchanged, in_metres, true};

/// The logarithm of the product of both noise levels, which is what the likelihood compares.
double log_misfit(const Evidence& evidence, std::vector<Motion> motions, const Misreading& misreading) {
  for (Motion& motion : motions) {
    std::array<Match, 2> ends{evidence.matches[motion.first], evidence.matches[motion.second]};
    for (Match& end : ends) {
      end.world_from_head = misreading.mend_robot(end.world_from_head);
      end.map_from_device = misreading.mend_device(end.map_from_device);
    }
    motion = make_motion(ends, 0, 1);
  }
  const MountEstimate estimate = robust_start(motions).estimate;
  // A mistake in planar data spoils only the turns, or only the drives, so the median could miss it.
  std::array<std::vector<double>, 2> sizes;
  for (const Motion& motion : motions) {
    const Vector6 residual = motion_residual(motion, estimate);
    sizes[0].push_back(residual.head<3>().norm());
    sizes[1].push_back(residual.tail<3>().norm());
  }
  return std::log((quantile(sizes[0], 0.7) + 1e-5) * (quantile(sizes[1], 0.7) + 1e-5));
}

/// The share of the robot's larger motions that the device's match to a quarter of their size.
double explained_share(const Evidence& evidence, const MountEstimate& estimate, bool turns) {
  std::vector<double> sizes;
  std::vector<double> errors;
  for (const Motion& motion : evidence.motions) {
    const Vector6 residual = motion_residual(motion, estimate);
    sizes.push_back(turns ? motion.turn.norm() : (motion.device.translation - residual.head<3>()).norm());
    errors.push_back((turns ? residual.tail<3>() : residual.head<3>()).norm());
  }
  const double least = 0.4 * quantile(sizes, 0.9);
  double large = 0;
  double explained = 0;
  for (size_t i = 0; i < sizes.size(); ++i) {
    if (sizes[i] < least) continue;
    large += 1;
    explained += errors[i] < 0.25 * sizes[i] + (turns ? 0.015 : 0.03 * estimate.scale) ? 1 : 0;
  }

  return explained / large;
}

}  // namespace

CalibrationData Misreading::mended(CalibrationData data) const {
  for (StampedPose& pose : data.world_from_head) pose.pose = mend_robot(pose.pose);
  for (StampedPose& pose : data.map_from_device) pose.pose = mend_device(pose.pose);
  std::vector<double> heights;
  for (const FloorReading& reading : data.floor) heights.push_back(reading.point_in_device.norm());
  if (mend_device == in_metres && median(heights) < 20)
    return data;  // The floor's file was in metres already.
  for (FloorReading& reading : data.floor)
    reading.point_in_device = mend_device({.translation = reading.point_in_device}).translation;
  return data;
}

std::optional<Misreading> find_misreading(const Evidence& evidence, const Start& start,
                                          const CalibrationOptions& options) {
  const std::vector<Motion> motions = thinned(evidence.motions, 80);
  if (motions.size() < 3) return std::nullopt;
  const double as_read = log_misfit(evidence, motions, {"", unchanged, unchanged, true});
  std::array<double, kMisreadings.size()> misfits{};
  std::ranges::transform(kMisreadings, misfits.begin(), [&](const Misreading& misreading) {
    return log_misfit(evidence, motions, misreading);
  });
  // Few motions leave room for a wrong reading to fit better by chance.
  const double margin = std::log(2) + 5.0 / motions.size();
  const double best = std::ranges::min(misfits);
  if (best < as_read - margin) {
    std::vector<std::string_view> findings;
    const Misreading* found = nullptr;
    for (size_t i = 0; i < misfits.size(); ++i) {
      if (misfits[i] > best + margin / 2 ||
          std::ranges::find(findings, kMisreadings[i].finding) != findings.end())
        continue;
      found = &kMisreadings[i];
      findings.emplace_back(found->finding);
    }
    if (findings.size() == 1 && found->certain) return *found;
    throw Unsolvable(fmt::format(
        "The recordings agree far better if {}. The data cannot tell which, and each gives another mount: "
        "give the option that applies.",
        fmt::join(findings, ", or if ")));
  }
  if (options.estimate_device_scale) return std::nullopt;
  if (std::abs(std::log(start.estimate.scale / 1000)) < 0.1) return kDeviceMillimetres;
  if (std::abs(std::log(start.estimate.scale * 1000)) < 0.1) return kRobotMillimetres;
  return std::nullopt;
}

void check_agreement(const Evidence& evidence, const Start& start, const Observability& observability,
                     const CalibrationOptions& options) {
  // Among all the short overlaps of two unrelated recordings, one may agree fairly well by chance.
  const double least_explained = std::lerp(0.95, 0.6, std::min(1.0, evidence.overlap / 0.6));
  constexpr double kLongestLever = 15;
  const MountEstimate held = hold_hidden(start.estimate, observability, {});
  if (explained_share(evidence, start.estimate, true) < least_explained) {
    throw Unsolvable(
        "The recordings do not belong together: the device does not turn as the robot does. Check that both "
        "come from the "
        "same run and overlap in time, that the mount is rigid, and any --time-offset. Turns must be well "
        "above the noise.");
  }
  if (!options.estimate_device_scale &&
      held.head_from_device.translation.norm() > kLongestLever * std::max(1.0, start.estimate.scale)) {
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
  if (!options.estimate_device_scale && std::abs(std::log(scale)) > 0.1 &&
      std::abs(scale - 1) > 3 * start.scale_sigma) {
    throw Unsolvable(fmt::format(
        "The scale differs: the device travels {:.4g} times as far as the robot, and the data cannot tell "
        "which is "
        "right. If the robot is, give --device-scale auto; if the device is, --robot-scale {:.4g}.",
        scale, scale));
  }
}

std::vector<std::string> convention_warnings(const MountEstimate& estimate, double scale_sigma,
                                             const Evidence& evidence, const Observability& observability) {
  std::vector<std::string> warnings;
  if (evidence.overlap < 0.3) {
    warnings.push_back(fmt::format(
        "Only {:.0f} % of the shorter recording overlaps the other. Check that both come from the same run.",
        100 * evidence.overlap));
  }
  if (!estimate.scale_is_the_devices && std::abs(estimate.scale - 1) > std::max(0.01, 3 * scale_sigma)) {
    warnings.push_back(
        fmt::format("The scale differs by {:.1f} %. {} If the robot is right, give --device-scale auto; if "
                    "the device is, "
                    "--robot-scale {:.4f}.",
                    100 * std::abs(estimate.scale - 1),
                    observability.turn_axes == 2 ? "Each recording was corrected by half."
                                                 : "The odometry was corrected.",
                    estimate.scale));
  }
  // In a plane, a mirror image is the same as a device mounted upside down. Unity's vertical is y.
  if (observability.turn_axes == 1 && evidence.floor.empty()) {
    const Motion& turn = *std::ranges::max_element(
        evidence.motions, {}, [](const Motion& motion) { return motion.weight * motion.turn.norm(); });
    const Vector3 axis_in_map =
        evidence.matches[turn.first].map_from_device.rotation * turn.device.rotation.vec().normalized();
    if (std::abs(axis_in_map.y()) > 0.98) {
      warnings.emplace_back(
          "The device turns about its map's y axis, and planar motion cannot reveal left-handed poses. If "
          "they come from "
          "Unity, give --device-frame unity; otherwise the rotation stands.");
    }
  }
  return warnings;
}

}  // namespace plumbline
