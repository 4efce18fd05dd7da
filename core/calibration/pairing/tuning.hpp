#pragma once

#include <cstddef>

namespace plumbline {

/// Telling lists of poses at rest from streams.
struct StopPairingTuning {
  /// Poses. Nobody takes more than this one by one.
  std::size_t short_list = 100;
  /// s. Files round their stamps to about this.
  double same_stamp = 1e-6;
  /// Share of a step by which two lists may differ and still keep step.
  double step_tolerance = 0.5;
  /// s. Poses about a second apart are too sparse to interpolate.
  double least_step = 0.9;
  /// Picks a typical turn between rows, past any pauses.
  double turn_quantile = 0.75;
  /// rad. No stream turns this far from one row to the next.
  double jump_turn = 0.2;
  /// s. Above same_stamp, so that a shared stop keeps its floor readings.
  double floor_slack = 1e-5;
};
inline constexpr StopPairingTuning kStopPairing;

/// What is too small to be a motion: about a tracker's jitter.
struct StillnessTuning {
  /// m
  double travel = 0.01;
  /// Sine of half the angle, so 0.01 rad.
  double half_turn = 0.005;
};
inline constexpr StillnessTuning kStillness;

/// Matching streams by time, and choosing motions between the matches.
struct StreamPairingTuning {
  /// Enough for the start and the checks, which need not be precise.
  std::size_t start_matches = 2000;
  /// s from the median stamp. Beyond this and stray_spreads, a stamp is corrupt.
  double stray_time = 3600;
  /// Interquartile ranges of the stamps, so that long recordings keep their ends.
  double stray_spreads = 10;
  /// s each way, at least, so that noise does not swamp a velocity.
  double velocity_reach = 0.05;
  /// Difference over sum of a velocity's halves, beyond which one holds an outlier.
  double velocity_mismatch = 0.7;
  /// s. A motion this long stands above the noise and has little drift.
  double span = 1.0;
  /// A short recording is cut into this many spans, to give several motions.
  double least_spans = 5;
  /// Of the periods. Nearly equal rates keep to the device's stamps.
  double sparser_ratio = 1.1;
  /// On the span, so that jitter does not put a partner just short of it.
  double partner_margin = 1.05;
  /// Spans. A longer motion crosses a gap.
  double gap_spans = 2;
  /// Under a half, since the steps to partners alternate with longer ones.
  double step_quantile = 0.4;
  /// Picks a large motion that is no outlier.
  double large_quantile = 0.9;
  /// Of a large motion. Smaller ones add noise and little else.
  double least_share = 0.1;
  /// rad. About a tracker's jitter.
  double least_turn = 0.01;
  /// m. Likewise.
  double least_travel = 0.01;
};
inline constexpr StreamPairingTuning kStreamPairing;

/// Correlating the two recordings' speeds.
struct SpeedProfileTuning {
  /// Over the running median. Real speeds change more slowly.
  double spike_ratio = 1.5;
  /// Over a high speed. Anything faster is a jump of the map.
  double ceiling_ratio = 1.5;
  /// Picks that high speed.
  double high_quantile = 0.95;
  /// Samples. Fewer correlate by chance.
  double least_overlap = 5.0;
  /// Of the longest overlap, for the same reason.
  double least_overlap_share = 0.1;
  /// Of speeds scaled to 1. Less is the FFT's rounding.
  double least_variance = 1e-8;
  /// Just over 1, so that a perfect correlation has a finite significance.
  double unit_padded = 1.001;
  /// Share of the top peak's significance that makes another worth examining.
  double least_peak = 0.25;
};
inline constexpr SpeedProfileTuning kSpeedProfileTuning;

/// Proposing clock offsets and choosing among them.
struct ClockSearchTuning {
  /// s. The fit refines the offset, so a finer grid gains nothing.
  double least_step = 0.02;
  /// Bounds the cost of the FFTs.
  std::size_t most_samples = 30'000;
  /// Speeds are measured over part of a motion, to keep their peaks sharp.
  double windows_per_span = 3;
  /// Speeds or motions. Fewer cannot judge an offset.
  std::size_t least_samples = 5;
  /// Peaks of the angular speed, which is the same at any lever arm.
  std::size_t turn_proposals = 5;
  /// Peaks of the linear speed, which is not.
  std::size_t travel_proposals = 2;
  /// s. Clocks that were set at all usually agree this well.
  double near = 2;
  /// On the support, to settle a tie for such clocks.
  double near_bonus = 1.04;
  /// For each candidate: enough to rank them.
  std::size_t motions = 150;
  /// Matchings for each candidate, which starts within about a sample.
  int rounds = 3;
  /// Median mismatches of angle, at which a motion counts half.
  double mismatch_width = 3;
  /// s. A prior on a refining step, for motions of constant speed.
  double step_sigma = 0.1;
  /// s. The velocities hold no further.
  double longest_step = 0.1;
  /// Above the median, which a wrong offset may leave small.
  double misfit_quantile = 0.7;
  /// Picks a typical motion, past any pauses.
  double size_quantile = 0.75;
  /// Share of the motion, so that exact data do not win by rounding.
  double least_misfit = 0.003;
  /// Low, so that a longer overlap counts but cannot outweigh a better fit.
  double overlap_power = 0.2;
  /// s. A nearer candidate is the winner over again.
  double rival_distance = 0.5;
  /// Share of the winner's support that deserves a warning.
  double rival_support = 0.96;
  /// Samples each side of the winner that a report draws.
  double curve_steps = 500;
  /// From one span to the next in a slow recording. Each costs a whole search.
  int span_ratio = 3;
};
inline constexpr ClockSearchTuning kClockSearch;

}  // namespace plumbline
