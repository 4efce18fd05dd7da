#include "spans.hpp"

#include <algorithm>

#include "geometry/rotation.hpp"
#include "geometry/statistics.hpp"
#include "tuning.hpp"

namespace plumbline {

double usual_span(const Streams& streams) {
  return std::min({kStreamPairing.span,
                   (streams.robot().end() - streams.robot().start()) / kStreamPairing.least_spans,
                   (streams.device().end() - streams.device().start()) / kStreamPairing.least_spans});
}

double turn_clarity(const Streams& streams, double time_offset, double span, const StreamTiming& timing) {
  constexpr double kMedianOfAbsoluteNormal = 0.6745;
  std::vector<double> turns;
  std::vector<double> mismatches;
  for (const PairedMove& motion : evidence_over(streams, time_offset, kSpans.motions, span, timing).motions) {
    turns.push_back(motion.turn.norm());
    mismatches.push_back(std::abs(turns.back() - rotation_angle(motion.device.rotation)));
  }
  if (turns.size() < kSpans.least_motions) return 0;
  return quantile(turns, kSpans.large_quantile) /
         (median(mismatches) / kMedianOfAbsoluteNormal + kSpans.least_noise);
}

double clear_span(const Streams& streams, double time_offset, const StreamTiming& timing, double enough) {
  const double usual = usual_span(streams);
  double clarity = turn_clarity(streams, time_offset, usual, timing);
  if (clarity >= enough || usual <= 0) return usual;
  const auto [start, end] = streams.overlap(time_offset);
  double best = usual;
  for (int times = 2; times * usual * kStreamPairing.least_spans <= end - start && clarity < kSpans.ample &&
                      times <= kSpans.most_times;
       times *= 2) {
    const double longer = turn_clarity(streams, time_offset, times * usual, timing);
    if (longer < std::max(kSpans.least_gain * clarity, kSpans.chance)) continue;
    best = times * usual;
    clarity = longer;
  }
  return best;
}

}  // namespace plumbline
