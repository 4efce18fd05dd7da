#include "convention_check.hpp"

#include <fmt/format.h>

#include "geometry/conventions.hpp"
#include "geometry/statistics.hpp"
#include "tuning.hpp"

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
double log_misfit(const Evidence& evidence, std::vector<PairedMove> motions, const Misreading& misreading) {
  for (PairedMove& motion : motions) {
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
  for (const PairedMove& motion : motions) {
    const Vector6 residual = motion_residual(motion, estimate);
    sizes[0].push_back(residual.head<3>().norm());
    sizes[1].push_back(residual.tail<3>().norm());
  }
  return std::log((quantile(sizes[0], kMisreadingTuning.misfit_quantile) + kMisreadingTuning.least_misfit) *
                  (quantile(sizes[1], kMisreadingTuning.misfit_quantile) + kMisreadingTuning.least_misfit));
}

}  // namespace

CalibrationData Misreading::mended(CalibrationData data) const {
  for (StampedPose& pose : data.world_from_head) pose.pose = mend_robot(pose.pose);
  for (StampedPose& pose : data.map_from_device) pose.pose = mend_device(pose.pose);
  std::vector<double> heights;
  for (const FloorReading& reading : data.floor) heights.push_back(reading.point_in_device.norm());
  if (mend_device == in_metres && median(heights) < kMisreadingTuning.highest_device)
    return data;  // The floor's file was in metres already.
  for (FloorReading& reading : data.floor)
    reading.point_in_device = mend_device({.translation = reading.point_in_device}).translation;
  return data;
}

std::string Misreading::warning() const {
  return fmt::format("It seems that {}, so they were read that way. The option settles it.", finding);
}

std::optional<Misreading> find_misreading(const Evidence& evidence, const Start& start,
                                          const CalibrationOptions& options) {
  const std::vector<PairedMove> motions = thinned(evidence.motions, kMisreadingTuning.motions);
  if (motions.size() < 3) return std::nullopt;
  const double as_read = log_misfit(evidence, motions, {"", unchanged, unchanged, true});
  std::array<double, kMisreadings.size()> misfits{};
  std::ranges::transform(kMisreadings, misfits.begin(), [&](const Misreading& misreading) {
    return log_misfit(evidence, motions, misreading);
  });
  // Few motions leave room for a wrong reading to fit better by chance.
  const double margin =
      std::log(kMisreadingTuning.least_gain) + kMisreadingTuning.chance_gain / motions.size();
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
  if (std::abs(std::log(start.estimate.scale / 1000)) < kMisreadingTuning.unit_tolerance)
    return kDeviceMillimetres;
  if (std::abs(std::log(start.estimate.scale * 1000)) < kMisreadingTuning.unit_tolerance)
    return kRobotMillimetres;
  return std::nullopt;
}

}  // namespace plumbline
