#include "best_fits.hpp"
#include "chain_fit.hpp"
#include "tuning.hpp"

namespace plumbline {

Fit best_at_rest(Evidence& evidence, const Start& start, const Observability& observability,
                 const CalibrationOptions& options) {
  // An arm's scale is exact, and a few poses cannot afford to estimate it without cause.
  const double needed_sigmas = kBestFit.scale_sigmas + kBestFit.scale_sigmas_few / evidence.motions.size();
  const bool free_scale =
      start.sees_scale() &&
      (observability.turn_axes < 2 || std::abs(start.estimate.scale - 1) > needed_sigmas * start.scale_sigma);
  auto [estimate, free] = initial_state(start, observability, options, free_scale);
  const bool suspect =
      std::ranges::any_of(evidence.motions, [](const PairedMove& motion) { return motion.weight < 0.5; });
  if (suspect || observability.turn_axes < 2)
    estimate = fit_pairs(evidence, estimate, free, kBestFit.reweightings);
  const std::vector<bool> rejected =
      suspect ? PairWeights(evidence, estimate).rejected() : std::vector<bool>(evidence.motions.size());
  for (size_t i = 0; i < rejected.size(); ++i) evidence.motions[i].weight = rejected[i] ? 0 : 1;
  return fit_chain(evidence, estimate, free, options.noise);
}

}  // namespace plumbline
