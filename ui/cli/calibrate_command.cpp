#include "calibration_input.hpp"
#include "io/recordings/calibration_file.hpp"
#include "io/text/output_files.hpp"
#include "report/calibration_report.hpp"

namespace plumbline {
namespace {

class CalibrateCommand : public Command {
 public:
  void declare(Options& options) override {
    input_.declare(options);
    options.text("--out", "DIR", out_, "Write calibration.json, calibration.yaml and report.html here");
  }

  int run() override {
    if (!out_.empty()) check_output_folder(out_);
    const SolvedRecordings solved = input_.solve(!out_.empty());
    const CalibrationSummary& summary = solved.summary;
    const Calibration& calibration = *summary.calibration;
    if (!out_.empty()) {
      write_files(
          out_,
          {{"calibration.json", calibration_json(calibration)},
           {"calibration.yaml", calibration_yaml(calibration)},
           {"report.html",
            calibration_report(summary, input_.robot_path(), input_.device_path(), solved.frames).html()}});
    }
    print_result(json ? calibration_json(calibration) : calibration_text(calibration, solved.frames));
    return 0;
  }

 private:
  CalibrationInput input_;
  std::string out_;
};

}  // namespace

std::unique_ptr<Command> make_calibrate_command() { return std::make_unique<CalibrateCommand>(); }

}  // namespace plumbline
