#include "plumbline/calibration.hpp"

#include <fmt/format.h>

#include "closed_form.hpp"
#include "pair_fit.hpp"
#include "paper_method.hpp"

namespace plumbline {

CalibrationSummary calibrate(const CalibrationData& data, const CalibrationOptions& options) {
  Evidence evidence;
  if (taken_at_rest(data, options.pairing)) {
    evidence = evidence_at_rest(data);
  } else {
    evidence = Streams(data).match(options.time_offset.value_or(0), 4000);
    evidence.motions = informative_motions(evidence.matches, 1.5);
  }
  const std::string too_little =
      "The motion determines too little. Turn about two axes, or turn and drive straight.";
  if (evidence.motions.size() < 2) return {.failure = too_little};
  MountEstimate estimate = closed_form(evidence.motions, false);
  const Observability observability =
      find_observability(evidence.motions, evidence.floor, motion_noise(evidence.motions, estimate));
  if (observability.hopeless()) return {.failure = too_little};
  estimate = hold_hidden(estimate, observability, options);
  if (observability.turn_axes == 2) estimate = paper_two_way(evidence.motions);
  if (observability.turn_axes == 1) estimate = paper_horizontal(evidence, observability, estimate);
  const Fit fit = assess_pairs(evidence, estimate, observability.free_mount());
  return {Calibration{
      .head_from_device = estimate.head_from_device,
      .covariance = with_hidden_variance(fit.covariance, fit.information, fit.free, observability, options)
                        .topLeftCorner<6, 6>(),
      .time_offset = options.time_offset.value_or(0),
      .unobservable = observability.hidden,
      .warnings = hidden_warnings(observability, options)}};
}

}  // namespace plumbline
