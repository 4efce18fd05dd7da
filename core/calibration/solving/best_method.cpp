#include "best_method.hpp"

#include <fmt/format.h>

#include <utility>

#include "calibration/checks/hidden_directions.hpp"
#include "chain_fit.hpp"
#include "tuning.hpp"
#include "wild_poses.hpp"

namespace plumbline {
namespace {

/// The start with its hidden directions held and its scale given to the right recording, and what may move.
std::pair<MountEstimate, ParameterMatrix> initial_state(const Start& start,
                                                        const Observability& observability,
                                                        const CalibrationOptions& options, bool free_scale) {
  MountEstimate estimate = start.estimate;
  if (options.estimate_device_scale) {
    if (!start.sees_scale())
      throw Unsolvable(
          "The device's scale cannot be found, because the robot only turns about a fixed point. Also move "
          "it along a line.");
    estimate.scale_is_the_devices = true;
    estimate.head_from_device.translation /= estimate.scale;
  } else if (!free_scale) {
    estimate.scale = 1;
  }
  ParameterMatrix free = observability.free_mount();
  free(kScale, kScale) = free_scale || options.estimate_device_scale ? 1 : 0;
  // Only a robot that drives on the floor reckons its turns from its wheels.
  free(kTurnScale, kTurnScale) = observability.turn_axes == 1 && start.sees_scale() ? 1 : 0;
  return {hold_hidden(estimate, observability, options), free};
}

/// Marks the motions that it leaves out.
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

/// Refines `time_offset` unless the options fix it, and matches `evidence` anew at the result.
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

class BestSolver final : public MountSolver {
 public:
  [[nodiscard]] PairedRecordings screen(PairedRecordings paired) const override {
    if (paired.streams) return paired;
    for (const int row : drop_wild_poses(paired.evidence))
      paired.warnings.push_back(fmt::format("Pose {} disagrees with the others and was left out.", row + 1));
    return paired;
  }

  [[nodiscard]] MountSolution solve(PairedRecordings paired, const Start& start,
                                    const Observability& observability,
                                    const CalibrationOptions& options) const override {
    Fit fit = paired.streams ? best_in_time(*paired.streams, paired.clock.time_offset, paired.evidence, start,
                                            observability, options)
                             : best_at_rest(paired.evidence, start, observability, options);
    return {std::move(paired), observability, std::move(fit)};
  }
};

}  // namespace

const MountSolver& best_solver() {
  static const BestSolver solver;
  return solver;
}

}  // namespace plumbline
