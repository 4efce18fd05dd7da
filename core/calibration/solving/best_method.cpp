#include "best_method.hpp"

#include <fmt/format.h>

#include "best_fits.hpp"
#include "calibration/checks/hidden_directions.hpp"
#include "calibration/pairing/drift_search.hpp"
#include "calibration/pairing/spans.hpp"
#include "calibration/pairing/tuning.hpp"
#include "wild_poses.hpp"

namespace plumbline {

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

namespace {

/// Matches the streams anew where the checks would misjudge them: if the clocks slide far apart, or if the
/// motion is so slow that noise could hide a minor axis.
PairedRecordings at_their_clearest(PairedRecordings paired) {
  const Streams& streams = paired.streams.value();
  ClockSearch& clock = paired.clock;
  const bool offset_was_given = clock.curve.empty();
  if (auto sliding = offset_was_given ? std::nullopt : search_clock_drift(streams, clock)) {
    clock = std::move(*sliding);
    paired.warnings = streams.warnings();  // Any rival offset was the same clock at another time.
  }
  const StreamTiming timing{.drift = clock.drift};
  const double span = clear_span(streams, clock.time_offset, timing, kSpans.ample);
  if (clock.drift != 0 || span > usual_span(streams))
    paired.evidence = evidence_over(streams, clock.time_offset, kStreamPairing.start_matches, span, timing);
  return paired;
}

class BestSolver final : public MountSolver {
 public:
  [[nodiscard]] PairedRecordings screen(PairedRecordings paired) const override {
    if (paired.streams) return at_their_clearest(std::move(paired));
    for (const int row : drop_wild_poses(paired.evidence))
      paired.warnings.push_back(fmt::format("Pose {} disagrees with the others and was left out.", row + 1));
    return paired;
  }

  [[nodiscard]] MountSolution solve(PairedRecordings paired, const Start& start,
                                    const Observability& observability,
                                    const CalibrationOptions& options) const override {
    Fit fit = paired.streams ? best_in_time(*paired.streams, paired.clock, paired.evidence, start,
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
