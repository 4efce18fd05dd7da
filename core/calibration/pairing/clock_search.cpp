#include "clock_search.hpp"

#include <algorithm>

#include "calibration/solving/robust_start.hpp"
#include "geometry/statistics.hpp"
#include "spans.hpp"
#include "speed_profile.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

/// How many times slower than usual a motion is that needs this span. The search's times grow by as much.
double slowness(double span) { return std::max(1.0, span / kStreamPairing.span); }

/// The change of offset that brings the two recordings' angles of turn closest together.
double offset_step(std::span<const PairedMove> motions, double span) {
  std::vector<double> mismatches(motions.size());
  std::ranges::transform(motions, mismatches.begin(), [](const PairedMove& motion) {
    return std::abs(rotation_angle(motion.device.rotation) - motion.turn.norm());
  });
  const double width = kClockSearch.mismatch_width * median(mismatches) + 1e-9;
  double pull = 0;
  double stiffness = 1 / square(slowness(span) * kClockSearch.step_sigma);
  for (size_t i = 0; i < motions.size(); ++i) {
    const double slope = motions[i].turn.normalized().dot(motions[i].turn_rate);
    const double weight = 1 / (square(width) + square(mismatches[i]));
    pull += weight * slope * (rotation_angle(motions[i].device.rotation) - motions[i].turn.norm());
    stiffness += weight * square(slope);
  }
  const double longest = slowness(span) * kClockSearch.longest_step;
  return std::clamp(pull / stiffness, -longest, longest);
}

struct Candidate {
  double time_offset = 0;
  double support = 0;  ///< The logarithm of motion over misfit, weighed by the overlap.
  size_t profile = 0;  ///< Which speed proposed it.
};

/// Refines a proposed offset and sees how strongly the poses support it.
Candidate examine(const Streams& streams, double time_offset, size_t profile, double span) {
  Evidence evidence;
  std::vector<PairedMove>& motions = evidence.motions;
  for (int round = 0; round < kClockSearch.rounds; ++round) {
    if (round > 0) time_offset += offset_step(motions, span);
    evidence = evidence_over(streams, time_offset, kClockSearch.motions, span);
    if (motions.size() < kClockSearch.least_samples) return {time_offset, 0, profile};
  }
  std::vector<double> turns;
  std::vector<double> travels;
  std::vector<double> mismatches;
  for (const PairedMove& motion : motions) {
    turns.push_back(motion.turn.norm());
    travels.push_back(motion.device.translation.norm());
    mismatches.push_back(std::abs(motion.turn.norm() - rotation_angle(motion.device.rotation)));
  }
  const MotionNoise noise = robust_start(motions).noise;
  const auto clarity = [](const std::vector<double>& sizes, double misfit) {
    const double size = quantile(sizes, kClockSearch.size_quantile);
    return std::log1p(size / (misfit + kClockSearch.least_misfit * size + 1e-9));
  };
  const double overlap = evidence.matches.back().time - evidence.matches.front().time;
  const double clearness = clarity(turns, quantile(mismatches, kClockSearch.misfit_quantile)) +
                           clarity(turns, noise.rotation) + clarity(travels, noise.translation);
  return {time_offset, std::pow(overlap, kClockSearch.overlap_power) * clearness, profile};
}

ClockSearch search_over(const Streams& streams, double span) {
  const PoseTrack& robot = streams.robot();
  const PoseTrack& device = streams.device();
  const double longest = std::max(robot.end() - robot.start(), device.end() - device.start());
  const double step = std::max({kClockSearch.least_step, longest / kClockSearch.most_samples,
                                std::min(robot.period(), device.period()) / 2});
  const double window = std::max({span / kClockSearch.windows_per_span, robot.period(), device.period()});
  const auto of_robot = speed_profiles(robot, step, window);
  const auto of_device = speed_profiles(device, step, window);
  ClockSearch best;
  if (of_robot[0].speed.size() < kClockSearch.least_samples ||
      of_device[0].speed.size() < kClockSearch.least_samples)
    return best;
  const auto offset_at = [&](double index) {
    return robot.start() - device.start() + (index + 1 - of_device[0].speed.size()) * step;
  };

  std::array<std::vector<SpeedAgreement>, 2> agreements;
  std::vector<Candidate> candidates{examine(streams, 0, 0, span)};
  for (size_t profile = 0; profile < agreements.size(); ++profile) {
    agreements[profile] = correlate(of_robot[profile], of_device[profile]);
    const auto apart = static_cast<size_t>(window / step) + 2;
    std::vector<double> proposals =
        agreement_peaks(agreements[profile], apart,
                        profile == 0 ? kClockSearch.turn_proposals : kClockSearch.travel_proposals);
    // A motion that nearly repeats has many peaks, so the likely places get a hearing of their own:
    // clocks that nearly agree, and recordings that start together.
    for (const double likely : {0.0, robot.start() - device.start()}) {
      std::vector<SpeedAgreement> near = agreements[profile];
      for (size_t k = 0; k < near.size(); ++k)
        near[k].significance *= std::abs(offset_at(k) - likely) < kClockSearch.near ? 1 : 0;
      for (const double index : agreement_peaks(near, apart, 1)) proposals.push_back(index);
    }
    for (const double index : proposals) {
      const auto is_same = [&](const Candidate& other) {
        return std::abs(other.time_offset - offset_at(index)) < step;
      };
      if (std::ranges::none_of(candidates, is_same))
        candidates.push_back(examine(streams, offset_at(index), profile, span));
    }
  }
  const Candidate winner = std::ranges::max(candidates, {}, [](const Candidate& candidate) {
    return candidate.support *
           (std::abs(candidate.time_offset) < kClockSearch.near ? kClockSearch.near_bonus : 1);
  });
  best.time_offset = winner.time_offset;

  for (const Candidate& candidate : candidates) {
    if (std::abs(candidate.time_offset - winner.time_offset) > slowness(span) * kClockSearch.rival_distance &&
        candidate.support > kClockSearch.rival_support * winner.support)
      best.rival = candidate.time_offset;
  }
  for (size_t k = 0; k < agreements[winner.profile].size(); ++k) {
    if (std::abs(offset_at(k) - best.time_offset) < kClockSearch.curve_steps * step)
      best.curve.push_back({offset_at(k), 1 - agreements[winner.profile][k].correlation});
  }
  return best;
}

}  // namespace

ClockSearch search_clock_offset(const Streams& streams) {
  const double usual = usual_span(streams);
  ClockSearch best = search_over(streams, usual);
  double clarity = turn_clarity(streams, best.time_offset, usual);
  if (clarity >= kSpans.unclear || usual <= 0) return best;
  // Noise may have swamped the speeds of a slow motion.
  for (int times = kClockSearch.span_ratio; times <= kSpans.most_times && clarity < kSpans.ample;
       times *= kClockSearch.span_ratio) {
    const double span = times * usual;
    const auto too_short = [&](double start, double end) {
      return end - start < span * kStreamPairing.least_spans;
    };
    if (too_short(streams.robot().start(), streams.robot().end()) ||
        too_short(streams.device().start(), streams.device().end()))
      break;
    ClockSearch found = search_over(streams, span);
    const auto [start, end] = streams.overlap(found.time_offset);
    const double longer = turn_clarity(streams, found.time_offset, span);
    if (too_short(start, end) || longer < std::max(kSpans.least_gain * clarity, kSpans.chance)) continue;
    best = std::move(found);
    clarity = longer;
  }
  return best;
}

}  // namespace plumbline
