#include "events.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "geometry/statistics.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

struct Cadence {
  double period = 0;         ///< s, the mean outside the gaps.
  double running = 0;        ///< s outside the gaps.
  std::vector<double> gaps;  ///< s
};

Cadence cadence_of(const Trajectory& poses) {
  std::vector<double> times(poses.size());
  std::ranges::transform(poses, times.begin(), &StampedPose::time);
  std::ranges::sort(times);
  std::vector<double> steps;
  for (size_t i = 1; i < times.size(); ++i) {
    if (times[i] > times[i - 1]) steps.push_back(times[i] - times[i - 1]);
  }
  const double longest = std::max(kNoiseFit.gap_steps * median(steps),
                                  kNoiseFit.gap_pauses * quantile(steps, kNoiseFit.pause_quantile));
  Cadence cadence;
  for (const double step : steps) {
    if (step > longest) {
      cadence.gaps.push_back(step);
    } else {
      cadence.running += step;
    }
  }
  cadence.period = cadence.running / static_cast<double>(steps.size() - cadence.gaps.size());
  // What outlasts all the rest of the recording is a corrupt stamp.
  std::erase_if(cadence.gaps, [&](double gap) { return gap > cadence.running; });
  return cadence;
}

}  // namespace

void fit_stamps(const CalibrationData& data, RigNoise& noise) {
  const Cadence device = cadence_of(data.map_from_device);
  noise.robot_rate = 1 / cadence_of(data.world_from_head).period;
  noise.device_rate = 1 / device.period;
  const double rate = static_cast<double>(device.gaps.size()) / device.running;
  const bool enough = device.gaps.size() >= kNoiseFit.least_events;
  noise.dropout_rate = {rate, enough || device.gaps.empty()};
  if (device.gaps.empty()) return;
  // A dropout that begins during another prolongs it, so a gap is longer than one dropout.
  noise.dropout_duration = {std::log1p(rate * (mean(device.gaps) - device.period)) / rate, enough};
  if (!enough) {
    noise.assumptions.push_back(fmt::format(
        "The rate and length of dropouts rest on only {}, so they are rough.", device.gaps.size()));
  }
}

std::vector<Misfit> mark_jumps(Comparison& comparison) {
  std::vector<PairedPoses>& all = comparison.sightings;
  const double span = std::max(kNoiseFit.jump_span, comparison.period);
  const MisfitSize usual = median_misfit(comparison, clean_pairs_over(comparison, span));
  const double far = std::max(kNoiseFit.jump_medians * usual.translation, kNoiseFit.least_jump);
  const double wide = std::max(kNoiseFit.jump_medians * usual.rotation, kNoiseFit.least_jump);
  const auto size = [&](size_t first, size_t second) {
    const Misfit misfit = misfit_between(all[first], all[second]);
    return std::max(misfit.translation.norm() / far, misfit.rotation.norm() / wide);
  };
  const auto reach = static_cast<size_t>(std::max(2.0, std::ceil(span / comparison.period)));
  std::vector<Misfit> jumps;
  for (size_t i = 1; i < all.size(); ++i) {
    all[i].stretch = static_cast<int>(jumps.size());
    // Across a dropout, drift has had longer.
    const double least = std::sqrt(std::max(1.0, (all[i].time - all[i - 1].time) / span));
    if (size(i - 1, i) < least || i < 2 || i + 1 == all.size()) continue;
    // A wild pose or a stall comes back; a jump does not.
    bool lasts = true;
    for (const size_t k : {size_t{1}, reach / 2, reach}) {
      const size_t before = i - 1 - std::min(k, i - 1);
      const size_t after = std::min(i + k, all.size() - 1);
      lasts = lasts && std::min({size(before, i), size(i - 1, after), size(before, after)}) > 1;
    }
    if (!lasts) continue;
    // An interpolated pose can hold a part of the jump, so the next step belongs to it too.
    jumps.push_back(misfit_between(all[i - 2], all[i + 1]));
    all[i - 1].stretch = -2 * static_cast<int>(jumps.size());
    all[i].stretch = all[i - 1].stretch + 1;
    all[++i].stretch = static_cast<int>(jumps.size());
  }
  return jumps;
}

void fit_jumps(const std::vector<Misfit>& jumps, double duration, RigNoise& noise) {
  const auto count = static_cast<double>(jumps.size());
  const bool enough = jumps.size() >= kNoiseFit.least_events;
  noise.jump_rate = {count / duration, enough || jumps.empty()};
  if (jumps.empty()) return;
  double shifts = 0;
  double turns = 0;
  for (const Misfit& jump : jumps) {
    shifts += jump.translation.squaredNorm();
    turns += jump.rotation.squaredNorm();
  }
  noise.jump_position = {std::sqrt(shifts / (3 * count)), enough};
  noise.jump_orientation = {std::sqrt(turns / count), enough};
  noise.assumptions.emplace_back("Each jump is taken to turn the device's map about the vertical.");
  if (!enough) {
    noise.assumptions.push_back(
        fmt::format("The rate and size of jumps rest on only {}, so they are rough.", jumps.size()));
  }
}

}  // namespace plumbline
