#include <nlohmann/json.hpp>

#include "engine/recorded_run.hpp"
#include "engine/robot_choices.hpp"
#include "engine/shipped.hpp"
#include "io/robots/limits_file.hpp"
#include "io/text/json.hpp"
#include "plumbline/files.hpp"
#include "report/run_report.hpp"
#include "scenario_options.hpp"

namespace plumbline {
namespace {

class NavigateCommand : public Command {
 public:
  void declare(Options& options) override {
    options.text("PLAN", "", plan_, "The floor plan: a ROS map_server YAML file", true);
    options.text("--start", "X,Y,YAW", start_, "Where the robot stands, in the plan's frame", true);
    options.text("--goal", "X,Y", goal_, "Where it should go", true);
    options.text("--world", "MAP.yaml", world_, "What really stands there, if that differs from the plan");
    options.text("--robot", "NAME|URDF", robot_, "pepper (the default), pepper_omni, rover or a URDF file");
    options.text("--start-error", "X,Y,YAW", start_error_,
                 "How far off the robot's idea of its start is (default: exact)");
    scenario_.declare(options, true);
    options.text("--out", "DIR", out_,
                 "Write report.html, run.svg, truth.tum, estimate.tum, scenario.yaml and result.json here");
  }

  int run() override {
    const Scenario scenario(source());
    if (!out_.empty()) check_output_folder(out_);
    if (!json) print_note(choices_text(scenario.setup().robot()));
    RecordedRun trip = record_run(scenario, scenario_.trial_id(), Recording::kEndOnly);
    print_warnings(trip.warnings);
    if (trip.outcome.metrics.empty()) throw NoAnswer(trip.outcome.failure);
    const std::vector<double>& metrics = trip.outcome.metrics;
    const std::vector<Metric> kinds = scenario.setup().metrics();
    bool succeeded = true;
    Json fields{
        {"format", kFormat}, {"version", version()}, {"seed", scenario_.seed}, {"trial", scenario_.trial}};
    for (size_t i = 0; i < kinds.size(); ++i) {
      fields[kinds[i].name] = kinds[i].is_success ? Json(metrics[i] > 0) : Json(metrics[i]);
      succeeded = succeeded && (!kinds[i].is_success || metrics[i] > 0);
    }
    fields["status"] = trip.scene.status;
    fields["warnings"] = trip.warnings;
    const std::string result = json_line(std::move(fields));
    if (!out_.empty()) {
      const Document report = trip_report(scenario, scenario_.trial_id(), trip);
      trip.recordings.push_back(report.attachments().front());
      trip.recordings.push_back({"report.html", report.html()});
      trip.recordings.push_back({"result.json", result});
      trip.recordings.push_back({"scenario.yaml", scenario.resolved_yaml()});
      write_files(out_, trip.recordings);
    }
    print_result(json ? result : metrics_table(scenario, trip.outcome).to_text());
    if (succeeded) return 0;
    print_note("plumbline: " + trip.scene.status);
    return 3;
  }

 private:
  /// The scenario `corridor`, moved to the user's plan.
  [[nodiscard]] ScenarioSource source() const {
    numbers_of("--start", start_, 3, "X,Y,YAW in metres and radians");
    numbers_of("--goal", goal_, 2, "X,Y in metres");
    ScenarioSource source =
        ScenarioSource::load("corridor")
            .with({"plan=" + plan_, "world=" + world_, "robot=" + robot_, "alignment.spacing=1"});
    source.name = "navigate";
    source.description = "A trip on a floor plan.";
    source.set({"start", start_, "--start"});
    source.set({"goal", goal_, "--goal"});
    source.set({"start_error", start_error_.empty() ? "0,0,0" : start_error_, "--start-error"});
    if (start_error_.empty())
      source = source.with({"alignment.start_position_sigma=0", "alignment.start_heading_sigma=0"});
    if (const auto limits =
            read_limits_beside(kRobots.has(robot_) ? kRobots.find(robot_) : source.folder / robot_)) {
      for (const KeyEntry& entry : limits->entries()) {
        if (entry.key != "format") source.set(to_setting(*limits, entry));
      }
    }
    return source.with(scenario_.settings);
  }

  std::string plan_;
  std::string start_;
  std::string goal_;
  std::string world_;
  std::string robot_ = "pepper";
  std::string start_error_;
  ScenarioOptions scenario_;
  std::string out_;
};

}  // namespace

std::unique_ptr<Command> make_navigate_command() { return std::make_unique<NavigateCommand>(); }

}  // namespace plumbline
