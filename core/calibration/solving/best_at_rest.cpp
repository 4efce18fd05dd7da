#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "best_fits.hpp"
#include "board_fit.hpp"
#include "chain_fit.hpp"
#include "rest_pairs.hpp"
#include "rest_tuning.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

/// An arm's scale is exact, and a few poses cannot afford to estimate it without cause.
bool scale_shows(const Evidence& evidence, const Start& start, const Observability& observability) {
  const double needed_sigmas = kBestFit.scale_sigmas + kBestFit.scale_sigmas_few / evidence.motions.size();
  return start.sees_scale() && (observability.turn_axes < 2 ||
                                std::abs(start.estimate.scale - 1) > needed_sigmas * start.scale_sigma);
}

/// Gives each motion the weight 1, or 0 if it is wild.
void mark_rejected(Evidence& evidence, const MountEstimate& estimate, bool suspect) {
  const std::vector<bool> rejected =
      suspect ? PairWeights(evidence, estimate).rejected() : std::vector<bool>(evidence.motions.size());
  for (size_t i = 0; i < rejected.size(); ++i) evidence.motions[i].weight = rejected[i] ? 0 : 1;
}

/// The estimate in the order of the rows, if it shows that wheels misreport the turns. That error builds up
/// along the path, and no other order can model it.
std::optional<MountEstimate> with_misreported_turns(Evidence evidence, const MountEstimate& estimate,
                                                    const ParameterMatrix& free,
                                                    const CalibrationOptions& options) {
  evidence.motions = consecutive_motions(evidence.matches);
  const Fit fit = fit_chain(evidence, estimate, free, options.noise);
  if (square(fit.estimate.turn_scale - 1) < kRestSpan.drift_gain * fit.covariance(kTurnScale, kTurnScale))
    return std::nullopt;
  return fit.estimate;
}

/// A warning if a board of the wrong size could pass unseen, and would move the mount out of its interval.
std::optional<std::string> untested_scale(const BoardFit::ScaleTest& test, const Fit& fit) {
  const Vector3 shift = kBoard.size_error * test.shift.cwiseAbs();
  const Vector3 sigmas = fit.covariance.diagonal().segment<3>(kTranslation).cwiseSqrt();
  if (kBoard.sure_sigmas * test.sigma < kBoard.size_error ||
      (shift.array() <= kBoard.harmful_sigmas * sigmas.array()).all())
    return std::nullopt;
  return fmt::format(
      "The device's scale is untested: these poses would not reveal an error of {:g} %. If they come from a "
      "board, each 1 % of error in its size moves the mount by {:.1f} mm, which the intervals leave out. "
      "Measure the board, or add poses at other distances from it.",
      100 * kBoard.size_error, 10 * test.shift.norm());
}

/// For a map that stays put: the errors are independent, so the rows' order plays no part. Nothing if that
/// order shows a drift after all.
std::optional<Fit> fit_fixed_map(Evidence& evidence, const MountEstimate& estimate, ParameterMatrix free,
                                 const Start& start, const Observability& observability,
                                 const CalibrationOptions& options) {
  if (options.noise) return fit_chain(evidence, estimate, free, options.noise);
  NoiseChoice noise = choose_noise(evidence.motions, estimate, free, false);
  const auto board = evidence.floor.empty() ? BoardFit::find(evidence, estimate, free) : std::nullopt;
  const bool at_board = board && board->gain() > noise.gain + kBoard.clearly_better;
  if (evidence.matches.size() >= kRestSpan.least_poses) {
    const auto first_rows =
        std::span(evidence.matches).first(std::min(evidence.matches.size(), kChainFit.motions_for_noise));
    const NoiseChoice in_order = choose_noise(consecutive_motions(first_rows), estimate, free, true);
    if (in_order.walk_gain > kRestSpan.drift_gain && (!at_board || in_order.gain > board->gain()) &&
        !returns_agree(evidence.matches, estimate))
      return std::nullopt;
  }
  MountEstimate from = estimate;
  const bool tests_scale = board && (at_board || board->likely()) && observability.turn_axes == 2 &&
                           !options.estimate_device_scale;
  if (tests_scale) {
    const BoardFit::ScaleTest& test = board->scale_test();
    const bool shows = start.sees_scale() && std::abs(test.error) > kBoard.scale_sigmas * test.sigma;
    if (shows != (free(kScale, kScale) > 0)) {
      std::tie(from, free) = initial_state(start, observability, options, shows);
      if (!at_board) noise = choose_noise(evidence.motions, from, free, false);
    }
  }
  Fit fit = at_board ? board->fit(from, free) : fit_chain(evidence, from, free, noise);
  if (tests_scale && board->likely() && free(kScale, kScale) == 0)
    evidence.doubt = untested_scale(board->scale_test(), fit);
  return fit;
}

}  // namespace

Fit best_at_rest(Evidence& evidence, const Start& start, const Observability& observability,
                 const CalibrationOptions& options) {
  auto [estimate, free] =
      initial_state(start, observability, options, scale_shows(evidence, start, observability));
  const bool suspect =
      std::ranges::any_of(evidence.motions, [](const PairedMove& motion) { return motion.weight < 0.5; });
  if (suspect || observability.turn_axes < 2)
    estimate = fit_pairs(evidence, estimate, free, kBestFit.reweightings);
  evidence.doubt.reset();
  const auto on_wheels = evidence.scrambled && free(kTurnScale, kTurnScale) > 0
                             ? with_misreported_turns(evidence, estimate, free, options)
                             : std::nullopt;
  if (on_wheels) estimate = *on_wheels;
  // Only a list too short to have been screened can still hold wild poses.
  if (evidence.scrambled && !on_wheels && (!suspect || evidence.matches.size() >= kWildPose.least_poses)) {
    mark_rejected(evidence, estimate, false);
    if (const auto fit = fit_fixed_map(evidence, estimate, free, start, observability, options)) return *fit;
  }
  // Drift builds up from row to row, and the chain's likelihood gives every longer span its due.
  const bool same_motions = !evidence.scrambled && evidence.motions.front().second == 1;
  evidence.motions = consecutive_motions(evidence.matches);
  evidence.scrambled = false;
  mark_rejected(evidence, estimate, suspect || !same_motions);
  return fit_chain(evidence, estimate, free, options.noise);
}

}  // namespace plumbline
