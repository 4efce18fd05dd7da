#include <nlohmann/json.hpp>

#include "calibration_input.hpp"
#include "io/text/json.hpp"
#include "io/text/key_file.hpp"
#include "report/fit_report.hpp"

namespace plumbline {
namespace {

Json json_of(const TwinKey::Value& value) {
  if (const auto* number = std::get_if<double>(&value)) return *number;
  if (const auto* vector = std::get_if<Vector3>(&value)) return {vector->x(), vector->y(), vector->z()};
  return std::get<std::string>(value);
}

std::string fit_json(const Twin& twin, const std::vector<ErrorAtDuration>& errors) {
  Json keys = Json::object();
  for (const TwinKey& key : twin.keys) keys[key.key] = json_of(key.value);
  Json prediction = Json::array();
  for (const ErrorAtDuration& error : errors) {
    prediction.push_back({{"duration_s", error.seconds},
                          {"trials", error.trials},
                          {"failed", error.failed},
                          {"median_position_error_m", error.position},
                          {"max_position_error_m", error.largest_position},
                          {"median_axis_error_rad", error.axis}});
  }
  return json_line({{"format", kFormat},
                    {"keys", keys},
                    {"undetermined", twin.undetermined()},
                    {"assumptions", twin.assumptions},
                    {"prediction", prediction},
                    {"warnings", twin.warnings}});
}

class FitCommand : public Command {
 public:
  void declare(Options& options) override {
    input_.declare(options);
    options.text("--joints", "SOURCE", joints_,
                 "Joint angles on the robot's clock, for a replay that drives --urdf");
    options.text("--urdf", "NAME|URDF", urdf_, "The robot that those joints belong to");
    options.text("--head-link", "LINK", head_link_, "Its link whose poses --robot holds");
    options.text("--out", "DIR", out_, "Write scenario.yaml, motion.tum and report.html here");
  }

  int run() override {
    if (joints_.empty() != urdf_.empty() || (urdf_.empty() && !head_link_.empty()))
      throw InputError("To replay a robot's joints, give both --joints SOURCE and --urdf NAME|URDF.");
    if (!out_.empty()) check_output_folder(out_);
    const SolvedRecordings solved = input_.solve(false);
    const Calibration& calibration = *solved.summary.calibration;
    const RigNoiseSummary fit = fit_rig_noise(solved.data, calibration);
    if (!fit.noise) throw NoAnswer(fit.failure);
    Twin twin = twin_of(solved.data, calibration, *fit.noise);
    print_warnings(twin.warnings);
    twin.warnings.insert(twin.warnings.end(), calibration.warnings.begin(), calibration.warnings.end());

    // These replay the head's poses, which cost the same whatever the robot.
    skip_useless_opening(twin);
    const std::vector<ErrorAtDuration> errors = predict_lengths(twin);
    const TwinComparison comparison =
        out_.empty() ? TwinComparison{} : compare_twin(twin, solved.data, calibration);
    OutputFiles files = joints_.empty() ? OutputFiles{} : drive_robot(twin, urdf_, joints_, head_link_);
    if (!out_.empty()) {
      for (OutputFile& file : twin_files(twin)) files.push_back(std::move(file));
      files.push_back(
          {"report.html",
           fit_report(twin, comparison, errors, input_.robot_path(), input_.device_path()).html()});
      write_files(out_, files);
    }
    print_result(json ? fit_json(twin, errors) : fit_text(twin, errors));
    return 0;
  }

 private:
  CalibrationInput input_;
  std::string joints_;
  std::string urdf_;
  std::string head_link_;
  std::string out_;
};

}  // namespace

std::unique_ptr<Command> make_fit_command() { return std::make_unique<FitCommand>(); }

}  // namespace plumbline
