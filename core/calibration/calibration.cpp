#include "plumbline/calibration.hpp"

#include <fmt/format.h>

#include "calibration/checks/agreement.hpp"
#include "calibration/checks/assessment.hpp"
#include "calibration/checks/convention_check.hpp"
#include "calibration/checks/input_check.hpp"
#include "calibration/checks/tuning.hpp"
#include "calibration/pairing/paired_recordings.hpp"
#include "calibration/pairing/stops.hpp"
#include "calibration/solving/mount_solver.hpp"

namespace plumbline {
namespace {

/// The stages in order. Any of them throws Unsolvable if the data cannot give an answer.
CalibrationSummary run_stages(const CalibrationData& data, const CalibrationOptions& options,
                              const MountSolver& solver, int mends_left) {
  // Pair.
  PairedRecordings paired = solver.screen(pair_recordings(data, options));
  require_motion(paired.evidence);

  // Start, which also weighs the motions.
  const Start start = robust_start(paired.evidence.motions);
  const Evidence& evidence = paired.evidence;

  // Check conventions. Misread recordings are mended and go through every stage anew.
  if (options.check_conventions && mends_left > 0) {
    if (const auto misreading = find_misreading(evidence, start, options)) {
      CalibrationSummary summary = run_stages(misreading->mended(data), options, solver, mends_left - 1);
      std::vector<std::string>& warnings = summary.calibration->warnings;
      warnings.insert(warnings.begin(), misreading->warning());
      return summary;
    }
  }

  // Find what is observable.
  const Observability observability =
      find_observability(evidence.motions, evidence.floor, start.noise_in_robot_units());
  if (options.check_conventions) check_agreement(evidence, start, observability, options);
  require_turns(observability);

  // Fit and assess.
  const MountSolution solution = fit_mount(solver, std::move(paired), start, observability, options);
  return assess_solution(data, solution, options);
}

}  // namespace

CalibrationSummary calibrate(const CalibrationData& data, const CalibrationOptions& options) {
  const MountSolver& solver = mount_solver(options.method);
  validate_input(data, options, solver);
  try {
    const auto shared = shared_rows(data, options);
    CalibrationSummary summary =
        run_stages(shared ? *shared : data, options, solver, kMisreadingTuning.most_mends);
    if (shared)
      summary.calibration->warnings.push_back(fmt::format(
          "Only the {} poses whose stamps are in both lists were used.", shared->map_from_device.size()));
    return summary;
  } catch (const Unsolvable& reason) {
    return {.failure = reason.what()};
  }
}

}  // namespace plumbline
