#include "calibration_input.hpp"

#include "engine/estimators.hpp"
#include "io/recordings/quaternion_order.hpp"
#include "io/recordings/row_pairing.hpp"

namespace plumbline {
namespace {

/// Only our own methods can advise on the options that were given.
CalibrationSummary solve_by(const std::string& method, const CalibrationData& data,
                            CalibrationOptions options, const Readings& given) {
  if (method == "best" || method == "paper") {
    options.method = method == "best" ? CalibrationMethod::kBest : CalibrationMethod::kPaper;
    return calibrate(data, options, given);
  }
  CalibrationSummary summary = calibration_methods().at(method).calibrator->solve(data, options);
  if (summary.calibration) {
    summary.calibration->robot_mended = conventions_of(given.robot);
    summary.calibration->device_mended = conventions_of(given.device);
  }
  return summary;
}

/// The inverse of conventions_of().
FileReading reading_of(const RecordingConventions& mended, const FileReading& given) {
  const int usual = mended.w_first ? kWFirst : given.named_order.value_or(kWLast);
  return {named_quaternion_order(mended.columns).value_or(usual), mended.left_handed, mended.inverted,
          mended.scale, given.named_order};
}

/// Poses that were inverted are those of the frame that their source calls fixed.
const std::string& carried_frame(const PoseLog& log, const FileReading& reading) {
  return reading.inverted ? log.fixed_frame : log.moving_frame;
}

}  // namespace

void CalibrationInput::declare(Options& options) {
  robot_.declare(options, "Poses of the frame that carries the device, in any fixed frame");
  device_.declare(options, "Poses of the device in its own map");
  options.text("--floor", "FILE", floor_,
               "Floor readings, 't x y z' in the device frame; the robot's z = 0 must be the floor");
  options.choice("--method", method_, as_choices(calibration_methods().names()),
                 "Robust maximum likelihood, or the papers' methods");
  options.text("--time-offset", "auto|SECONDS", time_offset_, "Robot clock minus device clock");
  options.choice("--pairing", pairing_, {"auto", "rest", "time"},
                 "Pair rows one to one, as poses at rest, or by time");
  options.text("--height", "METRES", height_,
               "Measured translation along the one direction that the motion leaves open");
  options.text("--measured-translation", "X,Y,Z", translation_, "The same for any number of open directions");
  options.text("--measured-sigma", "METRES", sigma_, "Uncertainty of that measurement (default 0.005)");
  options.text("--noise", "POS,ROT,FLOOR", noise_, "Known sigmas in m, rad and m, for poses at rest");
  options.flag("--trust-conventions", trust_, "Do not look for inverted poses, wrong units or wrong axes");
}

CalibrationOptions CalibrationInput::parsed_options() const {
  CalibrationOptions options{.pairing = pairing_ == "auto"   ? Pairing::kAuto
                                        : pairing_ == "rest" ? Pairing::kAtRest
                                                             : Pairing::kByTime,
                             .measured_height = number_of("--height", height_),
                             .estimate_device_scale = device_.scale_is_unknown(),
                             .check_conventions = !trust_};
  if (time_offset_ != "auto")
    options.time_offset = numbers_of("--time-offset", time_offset_, 1, "auto or a number of seconds")[0];
  if (!translation_.empty())
    options.measured_translation =
        Vector3(numbers_of("--measured-translation", translation_, 3, "X,Y,Z in metres").data());
  options.measured_sigma = number_of("--measured-sigma", sigma_).value_or(options.measured_sigma);
  if (!noise_.empty()) {
    const auto sigmas = numbers_of("--noise", noise_, 3, "three sigmas, as in 0.002,0.004,0.02");
    options.noise = {sigmas[0], sigmas[1], sigmas[2]};
  }
  return options;
}

SolvedRecordings CalibrationInput::solve(bool keep_diagnostics) const {
  CalibrationOptions options = parsed_options();
  options.keep_diagnostics = keep_diagnostics;
  PosePair pair = read_pose_pair(robot_.source(), device_.source());
  PoseRecording robot = robot_.finish(std::move(pair.robot), pair.robot_columns);
  PoseRecording device = device_.finish(std::move(pair.device), pair.device_columns);
  FloorLog floor = floor_.empty() ? FloorLog{} : device_.read_floor(floor_);
  std::vector<std::string> warnings;
  // Two sources in one bag both tell of its damage.
  const auto is_new = [&](const std::string& warning) { return std::ranges::count(warnings, warning) == 0; };
  for (const auto* list : {&robot.log.warnings, &device.log.warnings, &floor.warnings})
    std::ranges::copy_if(*list, std::back_inserter(warnings), is_new);
  if (pair_by_row(robot.log, device.log, robot_.path(), device_.path()))
    options.time_offset = options.time_offset.value_or(0);
  CalibrationData data{std::move(robot.log.poses), std::move(device.log.poses), std::move(floor.readings)};

  const Readings given{robot.reading, device.reading};
  CalibrationSummary summary = solve_by(name_of_choice(method_), data, options, given);
  print_warnings(warnings);
  if (!summary.calibration) throw NoAnswer(summary.failure);
  Calibration& calibration = *summary.calibration;
  print_warnings(calibration.warnings);
  calibration.warnings.insert(calibration.warnings.end(), warnings.begin(), warnings.end());

  const Readings mended{reading_of(calibration.robot_mended, given.robot),
                        reading_of(calibration.device_mended, given.device)};
  calibration.robot_mended = robot.with_columns(calibration.robot_mended);
  calibration.device_mended = device.with_columns(calibration.device_mended);
  const MountFrames frames =
      mount_frames(carried_frame(robot.log, mended.robot), carried_frame(device.log, mended.device));
  return {reread(std::move(data), given, mended), options, std::move(summary), frames};
}

}  // namespace plumbline
