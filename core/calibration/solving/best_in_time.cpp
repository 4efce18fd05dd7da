#include <algorithm>

#include "best_fits.hpp"
#include "calibration/pairing/spans.hpp"
#include "longer_motions.hpp"
#include "timing_fit.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

struct StreamFitTuning {
  /// At most, while the drift and the filter move. Each step leaves about a tenth of their error.
  int timing_rounds = 6;
  /// How far from 1 the scale of a robot without wheels must be to be estimated.
  double scale_sigmas = 3;
  /// Relative. The sigma of a tracker's scale, where the data know it less well than that.
  double usual_scale_error = 0.01;
};
constexpr StreamFitTuning kStreamFit;

/// The logarithm of the product of the free mount parameters' variances.
double vagueness(const Fit& fit) {
  double sum = 0;
  for (int i = 0; i < kOffset; ++i) sum += fit.free(i, i) > 0.5 ? std::log(fit.covariance(i, i)) : 0;
  return sum;
}

/// Fits the motions of every span that the drift allows. The result marks only those of `evidence`.
Fit fit_every_span(const Evidence& evidence, double span, const MountEstimate& estimate,
                   const ParameterMatrix& free) {
  Fit shortest = assess_pairs(evidence, fit_pairs(evidence, estimate, free, 1), free);
  // Odometry drifts by its nature, and the correction of its turns holds only along a single arc.
  if (free(kTurnScale, kTurnScale) > 0) return shortest;
  Evidence wider = evidence;
  const std::vector<int> groups = add_longer_motions(wider, span, shortest.estimate);
  if (wider.motions.size() == evidence.motions.size()) return shortest;
  Fit fit = assess_pairs(wider, fit_pairs(wider, shortest.estimate, free, 1, groups), free, groups);
  // Drift too slight to show in one motion may still outweigh the jitter, which averages out.
  if (vagueness(fit) >= vagueness(shortest)) return shortest;
  fit.rejected = std::move(shortest.rejected);
  return fit;
}

}  // namespace

Fit best_in_time(const Streams& streams, ClockSearch& clock, Evidence& evidence, const Start& start,
                 const Observability& observability, const CalibrationOptions& options) {
  auto [estimate, free] = initial_state(start, observability, options, start.sees_scale());
  free(kOffset, kOffset) = options.time_offset ? 0 : 1;
  TimingStep step{{.drift = clock.drift}};
  double span = clear_span(streams, clock.time_offset, step.timing);

  StreamTiming timing;
  for (int timing_round = 0; timing_round < kStreamFit.timing_rounds; ++timing_round) {
    timing = step.timing;
    for (int round = 0; round < kBestFit.matchings; ++round) {
      clock.time_offset += std::clamp(std::exchange(estimate.offset_shift, 0), -kBestFit.longest_shift,
                                      kBestFit.longest_shift);
      evidence = evidence_over(streams, clock.time_offset, kBestFit.most_matches, span, timing);
      require_motion(evidence);
      estimate = fit_pairs(evidence, estimate, free, kBestFit.reweightings);
      if (std::abs(estimate.offset_shift) < kBestFit.settled_shift) break;
    }
    step = step_timing(streams, clock.time_offset, timing, evidence, estimate, free);
    if (step.settled) break;
  }
  // A scale that is only noise would pass into the mount's translation, in proportion to its length. So it is
  // held at 1, and the covariance allows for an error of the device's that was too small to show.
  double scale_variance = 0;
  if (observability.turn_axes == 2 && free(kScale, kScale) > 0 && !options.estimate_device_scale) {
    const double variance = assess_pairs(evidence, estimate, free).covariance(kScale, kScale);
    if (square(estimate.scale - 1) < square(kStreamFit.scale_sigmas) * variance) {
      scale_variance =
          std::min(variance + square(estimate.scale - 1) / 2, square(kStreamFit.usual_scale_error));
      estimate.scale = 1;
      free(kScale, kScale) = 0;
      estimate = fit_pairs(evidence, estimate, free, 1);
    }
  }
  Fit fit = fit_every_span(evidence, span, estimate, free);
  clock.time_offset += fit.estimate.offset_shift;
  fit.timing = timing;
  const Vector3& lever = fit.estimate.head_from_device.translation;
  fit.covariance.block<3, 3>(kTranslation, kTranslation) += scale_variance * lever * lever.transpose();
  fit.covariance += fit.free * step.covariance * fit.free;
  return fit;
}

}  // namespace plumbline
