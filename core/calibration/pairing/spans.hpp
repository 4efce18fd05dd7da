#pragma once

#include "streams.hpp"

// How far apart in time the two poses of a motion are.

namespace plumbline {

/// Lengthening the motions of a slow recording. Clarity is as turn_clarity() has it.
struct SpanTuning {
  /// Enough to measure a clarity.
  size_t motions = 300;
  /// Fewer have no median.
  size_t least_motions = 10;
  /// Picks a large turn that is no outlier.
  double large_quantile = 0.9;
  /// rad added to the noise, so that turns too small to count as motions are never clear.
  double least_noise = 0.001;
  /// Below this clarity, noise fails the check of agreement or hides an axis.
  double unclear = 10;
  /// The clarity at which even a minor axis stands above the noise.
  double ample = 40;
  /// On the clarity, for a longer span to be taken. Drift and unrelated recordings gain less.
  double least_gain = 1.3;
  /// The clarity that unrelated recordings stay under at any span.
  double chance = 7;
  /// Of the usual span. Bounds the cost for recordings that never agree.
  int most_times = 256;
};
inline constexpr SpanTuning kSpans;

/// The span for motion of an ordinary speed, in seconds.
double usual_span(const Streams& streams);

/// A large turn over the sigma by which the two recordings' angles differ, which no mount changes.
double turn_clarity(const Streams& streams, double time_offset, double span, const StreamTiming& timing = {});

/// The usual span if its clarity is `enough`. Otherwise a multiple of it, if a slow motion is clearer there.
double clear_span(const Streams& streams, double time_offset, const StreamTiming& timing = {},
                  double enough = kSpans.unclear);

}  // namespace plumbline
