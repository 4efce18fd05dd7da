#include "rig_noise.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "events.hpp"
#include "geometry/rotation.hpp"
#include "geometry/statistics.hpp"
#include "levels.hpp"
#include "scales.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

constexpr const char* kWhatToRecord =
    "Record a minute or more of continuous, irregular motion like that of a calibration, with both streams "
    "at "
    "10 Hz or more.";

/// Why the streams cannot be fitted; empty if they can.
std::string fault_of(const Comparison& comparison) {
  const std::vector<PairedPoses>& all = comparison.sightings;
  if (all.empty()) return "The recordings share no time in which both move.";
  if (comparison.duration() < kNoiseFit.least_duration || all.size() < kNoiseFit.least_poses) {
    return fmt::format(
        "The recordings are too short to fit their noise: they share {:.1f} s and {} poses, and it takes {} "
        "s "
        "and {}.",
        comparison.duration(), all.size(), kNoiseFit.least_duration, kNoiseFit.least_poses);
  }
  const double motion = comparison.duration() *
                        static_cast<double>(std::ranges::count(all, true, &PairedPoses::moving)) /
                        static_cast<double>(all.size());
  if (motion < kNoiseFit.least_motion) {
    return fmt::format(
        "The recordings are too still to fit their noise: the robot moves for {:.1f} s, and it takes {} s.",
        motion, kNoiseFit.least_motion);
  }
  const std::vector<SightingPair> pairs = clean_pairs_over(comparison, kNoiseFit.main_span);
  std::vector<double> travels;
  std::vector<double> turns;
  for (const auto& [i, j] : pairs) {
    travels.push_back((all[j].by_robot - all[i].by_robot).norm());
    turns.push_back(all[i].world_from_head.rotation.angularDistance(all[j].world_from_head.rotation));
  }
  const MisfitSize misfit = median_misfit(comparison, pairs);
  if (root_mean_square(travels) <= kNoiseFit.least_motion_to_misfit * misfit.translation &&
      root_mean_square(turns) <= kNoiseFit.least_motion_to_misfit * misfit.rotation) {
    return "The motion is hardly larger than the misfit: the recordings are too still, or the calibration is "
           "not theirs.";
  }
  return "";
}

void set_levels(const Levels& levels, RigNoise& noise) {
  const auto level = [&](NoiseTerm term) {
    return Fitted{std::sqrt(levels.variances[term]), levels.variances[term] > 0};
  };
  noise.position = {level(kPositionWhite), level(kPositionWander), level(kPositionDrift)};
  noise.orientation = {level(kOrientationWhite), level(kOrientationWander), level(kOrientationDrift)};
  noise.jitter = level(kStampJitter);
  if (noise.odometry) noise.odometry->spread = level(kOdometrySpread);
  noise.wander_time = {kNoiseFit.main_span, false};
  if (!noise.position.wander.determined && !noise.orientation.wander.determined) return;
  noise.wander_time = {levels.wander_time, !levels.wander_time_at_limit};
  if (levels.wander_time_at_limit) {
    noise.assumptions.push_back(
        fmt::format("The wander's time is held at {:.2g} s, the limit of what these recordings can tell from "
                    "white noise or drift.",
                    levels.wander_time));
  }
}

}  // namespace

RigNoiseSummary fit_rig_noise(const CalibrationData& data, const Calibration& calibration) {
  const auto failure = [](const std::string& fault) {
    return RigNoiseSummary{.failure = fault + " " + kWhatToRecord};
  };
  Comparison comparison = compare_streams(data, calibration);
  if (const std::string fault = fault_of(comparison); !fault.empty()) return failure(fault);
  const std::vector<Misfit> jumps = mark_jumps(comparison);
  const std::vector<VariogramCell> cells = variogram_of(comparison);
  if (cells.empty() || cells.front().span > cells.back().span / 2)
    return failure("The recordings are too sparse or too broken to show how their misfit grows with time.");

  RigNoise noise;
  noise.assumptions = {
      "Two recordings show only how they disagree, not which is wrong. The noise and the jitter of both are "
      "put "
      "down to the device.",
      "Errors are taken as normal and equal on all axes, and are measured while the robot moves. Wild poses "
      "are left out.",
      "A level that the recordings do not need is 0. It may be present, but hidden by the others."};
  if (comparison.flat) {
    noise.assumptions.emplace_back(
        "The device reports no height or tilt. The levels are those on the floor, and are taken for the "
        "other axes too.");
  }
  fit_stamps(data, noise);
  fit_jumps(jumps, comparison.duration(), noise);
  fit_scales(data, calibration, comparison, noise);
  Levels levels = fit_levels(cells);
  match_medians(comparison, levels);
  set_levels(levels, noise);
  return {.noise = std::move(noise)};
}

Disagreement disagreement_of(const CalibrationData& data, const Calibration& calibration) {
  Comparison comparison = compare_streams(data, calibration);
  if (comparison.sightings.empty()) return {};
  mark_jumps(comparison);
  Disagreement result{.series_span = std::max(kNoiseFit.main_span, comparison.period)};
  for (const double span : spans_of(comparison, std::numbers::sqrt2)) {
    const std::vector<SightingPair> pairs = clean_pairs_over(comparison, span);
    if (pairs.size() < kNoiseFit.least_pairs) continue;
    const MisfitSize size = median_misfit(comparison, pairs);
    result.variogram.push_back({span, size.translation, size.rotation});
  }
  const std::vector<PairedPoses>& all = comparison.sightings;
  for (const auto& [first, second] : pairs_over(comparison, result.series_span)) {
    const Misfit misfit = misfit_between(all[first], all[second]);
    result.series.push_back(
        {all[first].time - all.front().time, misfit.translation.norm(), misfit.rotation.norm()});
  }
  return result;
}

}  // namespace plumbline
