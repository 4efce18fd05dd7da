#include "engine/robot_choices.hpp"
#include "report/run_report.hpp"
#include "scenario_options.hpp"
#include "sweep/result_json.hpp"

namespace plumbline {
namespace {

class RunCommand : public Command {
 public:
  void declare(Options& options) override {
    options.text("SCENARIO", "", name_, "A file, or a name from 'plumbline scenarios'", true);
    scenario_.declare(options, true);
    options.text("--out", "DIR", out_, "Write the result, a report and the sensors' recordings here");
  }

  int run() override {
    const Scenario scenario(ScenarioSource::load(name_).with(scenario_.settings));
    const TrialId trial = scenario_.trial_id();
    if (!out_.empty()) check_output_folder(out_);
    if (!json) print_note(choices_text(scenario.setup().robot()));
    RecordedRun run =
        record_run(scenario, trial, out_.empty() ? Recording::kEndOnly : Recording::kEverything);
    print_warnings(run.warnings);
    if (run.outcome.metrics.empty()) throw NoAnswer(run.outcome.failure);
    const std::string result = run_json(scenario, trial, run.outcome);
    if (!out_.empty()) {
      std::string report = run_report(scenario, trial, run).html();
      OutputFiles files = std::move(run.recordings);
      files.push_back({"result.json", result});
      files.push_back({"scenario.yaml", scenario.resolved_yaml()});
      files.push_back({"signals.csv", run.trace.to_csv()});
      files.push_back({"report.html", std::move(report)});
      write_files(out_, files);
    }
    print_result(json ? result : metrics_table(scenario, run.outcome).to_text());
    return 0;
  }

 private:
  std::string name_;
  ScenarioOptions scenario_;
  std::string out_;
};

}  // namespace

std::unique_ptr<Command> make_run_command() { return std::make_unique<RunCommand>(); }

}  // namespace plumbline
