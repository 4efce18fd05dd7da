#include "drift_search.hpp"

#include <algorithm>

#include "geometry/rotation.hpp"
#include "geometry/statistics.hpp"
#include "spans.hpp"

namespace plumbline {
namespace {

struct DriftSearchTuning {
  /// s per s. Ten times a poor crystal's error.
  double most_drift = 1e-3;
  /// s. The fit takes the offset from here, and follows a smaller slide unaided.
  double step = 0.04;
  /// Each way. Bounds the cost: the steps of a very long recording are longer.
  int most_steps = 100;
  /// Stretches with an offset of their own. Their median survives a few pauses.
  int stretches = 9;
  /// Motions in each stretch...
  int motions = 40;
  /// ...which start this many spans apart, so that the offset hardly changes among them.
  double spacing = 0.5;
  /// On the clarity. Chance gives far less.
  double least_gain = 1.5;
};
constexpr DriftSearchTuning kTuning;

std::optional<double> turn_from(const PoseTrack& track, double time, double span) {
  const auto from = track.at(time);
  const auto to = track.at(time + span);
  if (!from || !to) return std::nullopt;
  return from->rotation.angularDistance(to->rotation);
}

/// The offset, within `reach` of `guess`, at which the angles of turn agree best around an instant.
std::optional<double> offset_around(const Streams& streams, double instant, double guess, double reach) {
  const double span = usual_span(streams);
  const double step = std::max(kTuning.step, reach / kTuning.most_steps);
  const int steps = static_cast<int>(reach / step);
  std::optional<double> best;
  double least = INFINITY;
  for (int shift = -steps; shift <= steps; ++shift) {
    const double offset = guess + shift * step;
    std::vector<double> mismatches;
    for (int i = 0; i < kTuning.motions; ++i) {
      const double time = instant + (i - kTuning.motions / 2.0) * kTuning.spacing * span;
      const auto by_robot = turn_from(streams.robot(), time + offset, span);
      const auto by_device = turn_from(streams.device(), time, span);
      if (by_robot && by_device) mismatches.push_back(std::abs(*by_robot - *by_device));
    }
    if (2 * std::ssize(mismatches) < kTuning.motions || mean(mismatches) >= least) continue;
    least = mean(mismatches);
    best = offset;
  }
  return best;
}

}  // namespace

std::optional<ClockSearch> search_clock_drift(const Streams& streams, const ClockSearch& clock) {
  const auto [start, end] = streams.overlap(clock.time_offset);
  const double reach = kTuning.most_drift * (end - start);
  if (reach < 2 * kTuning.step) return std::nullopt;
  const double span = usual_span(streams);
  const double clarity = turn_clarity(streams, clock.time_offset, span);
  if (clarity >= kSpans.ample) return std::nullopt;

  std::vector<double> times;  // From the middle.
  std::vector<double> offsets;
  for (int i = 0; i < kTuning.stretches; ++i) {
    const double time = (end - start) * ((i + 0.5) / kTuning.stretches - 0.5);
    if (const auto offset = offset_around(streams, (start + end) / 2 + time, clock.time_offset, reach)) {
      times.push_back(time);
      offsets.push_back(*offset);
    }
  }
  // Theil and Sen's line.
  std::vector<double> slopes;
  for (size_t i = 0; i < times.size(); ++i) {
    for (size_t j = 0; j < i; ++j) slopes.push_back((offsets[i] - offsets[j]) / (times[i] - times[j]));
  }
  if (slopes.empty()) return std::nullopt;
  ClockSearch found{.curve = clock.curve, .drift = median(slopes)};
  for (size_t i = 0; i < times.size(); ++i) offsets[i] -= found.drift * times[i];
  found.time_offset = median(offsets);
  if (turn_clarity(streams, found.time_offset, span, {found.drift}) <
      std::max(kTuning.least_gain * clarity, kSpans.unclear))
    return std::nullopt;
  return found;
}

}  // namespace plumbline
