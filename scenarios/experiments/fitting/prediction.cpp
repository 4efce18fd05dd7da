#include "prediction.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "geometry/statistics.hpp"
#include "io/recordings/calibration_file.hpp"
#include "io/recordings/recordings.hpp"
#include "io/text/key_file.hpp"
#include "scratch_folder.hpp"

namespace plumbline {
namespace {

/// A prepared replay of one stretch. It loads that stretch alone, so a long recording costs no more. Null if
/// the stretch lies mostly in a gap of the recording.
std::unique_ptr<Setup> stretch_setup(Twin settings, const Trajectory& motion, double start, double seconds) {
  constexpr double kMargin = 2;  // s at each end, so that the smoothing sees what it would in the whole.
  const double first = motion.front().time + start;
  const Trajectory poses = poses_between(motion, first - kMargin, first + seconds + kMargin);
  if (poses.empty()) return nullptr;
  const double from = std::max(first, poses.front().time);
  const double length = std::floor(100 * (std::min(first + seconds, poses.back().time) - from)) / 100;
  if (length < seconds / 2) return nullptr;
  settings.set("motion.start", from - poses.front().time);
  settings.set("motion.duration", length);
  const ScratchFolder scratch;
  std::ofstream file(scratch.path() / "motion.tum");
  if (!(file << format_poses(poses) << std::flush)) fail_to_write(scratch.path() / "motion.tum");
  Schema schema;
  auto setup = replay_setup(settings.keys, schema);
  setup->prepare(scratch.path());
  return setup;
}

}  // namespace

Trajectory poses_between(const Trajectory& poses, double first, double last) {
  Trajectory kept;
  std::ranges::copy_if(poses, std::back_inserter(kept),
                       [&](const StampedPose& row) { return row.time >= first && row.time <= last; });
  return kept;
}

std::vector<double> spread_starts(double first, double last, double seconds, int count) {
  std::vector<double> starts(count);
  for (int i = 0; i < count; ++i)
    starts[i] = first + std::max(0.0, last - first - seconds) * (i + 0.5) / count;
  return starts;
}

ErrorAtDuration predict_stretches(const Twin& twin, double seconds, const std::vector<double>& starts) {
  std::vector<std::unique_ptr<Setup>> setups(starts.size());
  std::ranges::transform(starts, setups.begin(), [&](double start) {
    return stretch_setup({.keys = twin.keys}, twin.motion, start, seconds);
  });
  std::vector<Outcome> outcomes(starts.size(), {.failure = "The robot's recording has a gap there."});
  tbb::parallel_for(size_t{0}, starts.size(), [&](size_t i) {
    if (setups[i]) outcomes[i] = run_trial(*setups[i], {.trial = static_cast<std::uint32_t>(i)});
  });

  ErrorAtDuration error{seconds, static_cast<int>(starts.size()), 0, NAN, NAN, NAN};
  std::vector<double> positions;
  std::vector<double> axes;
  for (const Outcome& outcome : outcomes) {
    if (outcome.metrics.empty()) {
      if (error.failed++ == 0) error.failure = outcome.failure;
      continue;
    }
    // In the order of mount_metrics().
    positions.push_back(outcome.metrics[0]);
    axes.insert(axes.end(), {outcome.metrics[1], outcome.metrics[2]});
  }
  if (positions.empty()) return error;
  error.position = median(positions);
  error.largest_position = std::ranges::max(positions);
  error.axis = median(axes);
  return error;
}

std::vector<ErrorAtDuration> predict_lengths(const Twin& twin) {
  // Seconds and trials: 26 minutes of simulation in all.
  constexpr std::array<std::pair<double, int>, 5> kLengths{{{5, 24}, {10, 24}, {20, 16}, {40, 10}, {80, 6}}};
  std::vector<ErrorAtDuration> errors;
  for (const auto& [seconds, trials] : kLengths) {
    if (seconds > twin.moving_time()) break;
    errors.push_back(
        predict_stretches(twin, seconds, spread_starts(twin.first_move, twin.last_move, seconds, trials)));
  }
  return errors;
}

void skip_useless_opening(Twin& twin) {
  constexpr int kStretch = 10;        // s; the shortest replay that is worth a study.
  constexpr int kLatest = 120;        // s
  constexpr double kMostShare = 0.3;  // Of the motion, so that a whole replay still stands for the recording.
  constexpr int kDraws = 3;           // A stretch that only just suffices fails on some of them.
  for (int skip = 0; skip <= kLatest && skip <= kMostShare * twin.moving_time(); skip += kStretch / 2) {
    const double start = twin.first_move + skip;
    if (predict_stretches(twin, kStretch, std::vector<double>(kDraws, start)).failed > 0) continue;
    if (skip == 0) return;
    twin.set("motion.start", start);
    twin.assumptions.push_back(
        fmt::format("The replay starts at {:g} s, because no earlier stretch of {} s determines the mount.",
                    start, kStretch));
    return;
  }
}

TwinComparison compare_twin(const Twin& twin, const CalibrationData& data, const Calibration& calibration) {
  constexpr double kLongest = 120;  // s; several times the variogram's longest span.
  TwinComparison comparison{.seconds = std::min(kLongest, twin.moving_time())};
  const double first = twin.motion.front().time + twin.first_move;
  const double last = first + comparison.seconds;
  Calibration local = calibration;
  local.time_offset +=
      calibration.clock_drift * (first + last - twin.motion.front().time - twin.motion.back().time) / 2;
  comparison.real = disagreement_of(
      {poses_between(twin.motion, first, last),
       poses_between(data.map_from_device, first - local.time_offset, last - local.time_offset)},
      local);

  const auto setup = stretch_setup({.keys = twin.keys}, twin.motion, twin.first_move, comparison.seconds);
  if (!setup) return comparison;
  const auto experiment = setup->start({});
  while (!experiment->finished()) experiment->step();
  CalibrationData simulated;
  std::optional<Calibration> found;
  for (const auto& [name, content] : experiment->exports()) {
    if (name == "robot.tum") simulated.world_from_head = parse_poses({name, content}).poses;
    if (name == "device.tum") simulated.map_from_device = parse_poses({name, content}).poses;
    if (name == "calibration.json") found = parse_calibration(KeyFile({name, content}));
  }
  if (found) comparison.simulated = disagreement_of(simulated, *found);
  return comparison;
}

}  // namespace plumbline
