#include "engine/estimators.hpp"
#include "io/recordings/calibration_file.hpp"
#include "io/recordings/row_pairing.hpp"
#include "recording_options.hpp"
#include "report/calibration_report.hpp"

namespace plumbline {
namespace {

class CalibrateCommand : public Command {
 public:
  void declare(Options& options) override {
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
    options.text("--measured-translation", "X,Y,Z", translation_,
                 "The same for any number of open directions");
    options.text("--measured-sigma", "METRES", sigma_, "Uncertainty of that measurement (default 0.005)");
    options.text("--noise", "POS,ROT,FLOOR", noise_, "Known sigmas in m, rad and m, for poses at rest");
    options.flag("--trust-conventions", trust_, "Do not look for inverted poses, wrong units or wrong axes");
    options.text("--out", "DIR", out_, "Write calibration.json, calibration.yaml and report.html here");
  }

  int run() override {
    CalibrationOptions options = parsed_options();
    if (!out_.empty()) check_output_folder(out_);
    std::vector<std::string> warnings;
    const CalibrationData data = read_data(options, warnings);
    CalibrationSummary summary =
        calibration_methods().at(name_of_choice(method_)).calibrator->solve(data, options);
    print_warnings(warnings);
    if (!summary.calibration) throw NoAnswer(summary.failure);
    Calibration& calibration = *summary.calibration;
    print_warnings(calibration.warnings);
    calibration.warnings.insert(calibration.warnings.end(), warnings.begin(), warnings.end());
    if (!out_.empty()) {
      write_files(out_, {{"calibration.json", calibration_json(calibration)},
                         {"calibration.yaml", calibration_yaml(calibration)},
                         {"report.html", calibration_report(summary, robot_.path(), device_.path()).html()}});
    }
    print_result(json ? calibration_json(calibration) : calibration_text(calibration));
    return 0;
  }

 private:
  [[nodiscard]] CalibrationOptions parsed_options() const {
    CalibrationOptions options{.pairing = pairing_ == "auto"   ? Pairing::kAuto
                                          : pairing_ == "rest" ? Pairing::kAtRest
                                                               : Pairing::kByTime,
                               .measured_height = number_of("--height", height_),
                               .estimate_device_scale = device_.scale_is_unknown(),
                               .check_conventions = !trust_,
                               .keep_diagnostics = !out_.empty()};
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

  CalibrationData read_data(CalibrationOptions& options, std::vector<std::string>& warnings) const {
    PoseLog robot = robot_.read();
    PoseLog device = device_.read();
    FloorLog floor = floor_.empty() ? FloorLog{} : device_.read_floor(floor_);
    for (const auto* list : {&robot.warnings, &device.warnings, &floor.warnings})
      warnings.insert(warnings.end(), list->begin(), list->end());
    if (pair_by_row(robot, device, robot_.path(), device_.path()))
      options.time_offset = options.time_offset.value_or(0);
    return {std::move(robot.poses), std::move(device.poses), std::move(floor.readings)};
  }

  RecordingOptions robot_{"robot"};
  RecordingOptions device_{"device"};
  std::string floor_;
  std::string method_;
  std::string time_offset_ = "auto";
  std::string pairing_;
  std::string height_;
  std::string translation_;
  std::string sigma_;
  std::string noise_;
  bool trust_ = false;
  std::string out_;
};

}  // namespace

std::unique_ptr<Command> make_calibrate_command() { return std::make_unique<CalibrateCommand>(); }

}  // namespace plumbline
