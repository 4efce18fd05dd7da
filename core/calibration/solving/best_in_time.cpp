#include "best_fits.hpp"
#include "tuning.hpp"

namespace plumbline {

Fit best_in_time(const Streams& streams, double& time_offset, Evidence& evidence, const Start& start,
                 const Observability& observability, const CalibrationOptions& options) {
  auto [estimate, free] = initial_state(start, observability, options, start.sees_scale());
  free(kOffset, kOffset) = options.time_offset ? 0 : 1;

  for (int round = 0; round < kBestFit.matchings; ++round) {
    evidence = evidence_in_time(streams, time_offset, kBestFit.most_matches);
    require_motion(evidence);
    estimate = fit_pairs(evidence, estimate, free, kBestFit.reweightings);
    if (std::abs(estimate.offset_shift) < kBestFit.settled_shift) break;
    time_offset +=
        std::clamp(std::exchange(estimate.offset_shift, 0), -kBestFit.longest_shift, kBestFit.longest_shift);
  }
  estimate = fit_pairs(evidence, estimate, free, 1);
  time_offset += estimate.offset_shift;
  return assess_pairs(evidence, estimate, free);
}

}  // namespace plumbline
