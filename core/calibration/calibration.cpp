#include "plumbline/calibration.hpp"

#include <fmt/format.h>

#include "calibration/checks/agreement.hpp"
#include "calibration/checks/assessment.hpp"
#include "calibration/checks/convention_check.hpp"
#include "calibration/checks/early_readings.hpp"
#include "calibration/checks/input_check.hpp"
#include "calibration/checks/margins.hpp"
#include "calibration/checks/other_mounts.hpp"
#include "calibration/pairing/paired_recordings.hpp"
#include "calibration/pairing/stops.hpp"
#include "calibration/solving/mount_solver.hpp"

namespace plumbline {
namespace {

/// What is still in doubt about how the files were read. Each value includes those before it.
enum class Doubt { kNone, kTiming, kUnit, kAll };

CalibrationSummary run_stages(const CalibrationData& data, const CalibrationOptions& options,
                              const Readings& readings, Doubt doubt);

/// Solves the same files in other readings.
Rereader rereader(const CalibrationData& data, const CalibrationOptions& options, const Readings& readings,
                  Doubt doubt) {
  return [&, doubt](const Readings& other) -> CalibrationSummary {
    try {
      return run_stages(reread(data, readings, other), options, other, doubt);
    } catch (const Unsolvable& reason) {
      return {.failure = reason.what()};
    }
  };
}

/// Names a lag at the stops as the cause, in place of what a refusal or a warning would make of it.
CalibrationSummary blame_lag(const EarlyReadings& early, const CalibrationData& data,
                             const CalibrationOptions& options, const Readings& readings) {
  CalibrationSummary summary = rereader(data, options, readings, Doubt::kNone)(readings);
  const CalibrationSummary mended = rereader(early.mended, options, readings, Doubt::kNone)(readings);
  std::string text = early.finding;
  if (mended.calibration) {
    text += fmt::format(" If the moves were straight, the mount is {}.",
                        mount_in_words(mended.calibration->head_from_device));
  }
  if (!summary.calibration) throw Unsolvable(mended.calibration ? text : summary.failure);
  Calibration& calibration = *summary.calibration;
  std::erase_if(calibration.warnings,
                [](const std::string& warning) { return warning.starts_with(kScaleDiffers); });
  calibration.warnings.push_back(text);
  if (mended.calibration)
    calibration.alternatives.push_back({mended.calibration->head_from_device, early.condition});
  return summary;
}

/// The stages in order. Any of them throws Unsolvable if the data cannot give an answer.
CalibrationSummary run_stages(const CalibrationData& data, const CalibrationOptions& options,
                              const Readings& readings, Doubt doubt) {
  // Pair.
  const MountSolver& solver = mount_solver(options.method);
  PairedRecordings paired = solver.screen(pair_recordings(data, options));
  require_motion(paired.evidence);

  // Start, which also weighs the motions.
  const Start start = robust_start(paired.evidence.motions);
  const Evidence& evidence = paired.evidence;

  // Check conventions. Misread recordings are mended and go through every stage anew.
  const Misreading misreading = doubt == Doubt::kAll ? find_wrong_axes(evidence, readings) : Misreading{};
  if (!misreading.suspects.empty())
    return settle(misreading, readings, rereader(data, options, readings, Doubt::kUnit));
  if (doubt >= Doubt::kUnit && !options.estimate_device_scale) {
    if (const auto mended = find_wrong_unit(start, readings))
      return settle({{*mended}, true}, readings, rereader(data, options, readings, Doubt::kTiming));
  }
  if (doubt >= Doubt::kTiming) {
    if (const auto early = evidence.at_rest ? find_early_readings(data) : std::nullopt)
      return blame_lag(*early, data, options, readings);
  }

  // Find what is observable.
  const Observability observability =
      find_observability(evidence.motions, evidence.floor, start.noise_in_robot_units());
  if (options.check_conventions) check_agreement(evidence, start, observability, options);
  require_turns(observability);

  // Fit and assess.
  const MountSolution solution = fit_mount(solver, std::move(paired), start, observability, options);
  CalibrationSummary summary = assess_solution(data, solution, options);
  Calibration& calibration = *summary.calibration;
  calibration.robot_mended = conventions_of(readings.robot);
  calibration.device_mended = conventions_of(readings.device);
  if (const auto warning = vagueness_warning(calibration)) calibration.warnings.push_back(*warning);
  if (doubt != Doubt::kNone) {
    const Rereader solve = rereader(data, options, readings, Doubt::kNone);
    if (!misreading.has_no_rival)
      offer_untested_inversions(solution.paired.evidence, readings, solve, calibration);
    offer_shorter_mount(solution.paired.evidence, readings, solve, calibration);
  }
  return summary;
}

}  // namespace

CalibrationSummary calibrate(const CalibrationData& data, const CalibrationOptions& options,
                             const Readings& given) {
  validate_input(data, options, mount_solver(options.method));
  try {
    const auto shared = shared_rows(data, options);
    CalibrationSummary summary = run_stages(shared ? *shared : data, options, given,
                                            options.check_conventions ? Doubt::kAll : Doubt::kNone);
    if (shared)
      summary.calibration->warnings.push_back(fmt::format(
          "Only the {} poses whose stamps are in both lists were used.", shared->map_from_device.size()));
    return summary;
  } catch (const Unsolvable& reason) {
    return {.failure = reason.what()};
  }
}

CalibrationSummary calibrate(const CalibrationData& data, const CalibrationOptions& options) {
  return calibrate(data, options, Readings{});
}

}  // namespace plumbline
