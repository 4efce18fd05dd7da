#include <fmt/format.h>

#include <future>

#include "geometry/rotation.hpp"
#include "geometry/statistics.hpp"
#include "report/run_report.hpp"
#include "report/scene_figure.hpp"
#include "reproduce.hpp"

namespace plumbline {
namespace {

constexpr std::uint32_t kTrips = 4;
constexpr const char* kNavigationHeading = "Navigation: down the corridor and into a room";

/// The trips with one choice of anchors. They run side by side, and the first is also traced for the figures.
class Trips {
 public:
  explicit Trips(const std::string& anchors)
      : scenario_(ScenarioSource::load("corridor").with({"anchors=" + anchors})) {
    for (std::uint32_t trial = 0; trial < kTrips; ++trial) {
      runs_.emplace_back(std::async(std::launch::async, [this, trial] {
        return trial == 0 ? record_run(scenario_, {kReportSeed, trial})
                          : RecordedRun{run_trial(scenario_.setup(), {kReportSeed, trial})};
      }));
    }
  }

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  [[nodiscard]] const RecordedRun& first() const { return runs_.front().get(); }

  /// Of the trips that did not fail.
  [[nodiscard]] std::vector<double> values(const std::string& metric) const {
    const std::vector<std::string> names = scenario_.setup().metric_names();
    const size_t index = std::ranges::find(names, metric) - names.begin();
    std::vector<double> found;
    for (const auto& run : runs_) {
      if (!run.get().outcome.metrics.empty()) found.push_back(run.get().outcome.metrics.at(index));
    }
    return found;
  }
  [[nodiscard]] long total(const std::string& metric) const {
    return std::lround(mean(values(metric)) * values(metric).size());
  }
  [[nodiscard]] std::string mean_in_mm(const std::string& metric) const {
    return milli(mean(values(metric)), 0);
  }

 private:
  Scenario scenario_;
  std::vector<std::shared_future<RecordedRun>> runs_;
};

}  // namespace

void add_navigation(Report& report) {
  const Trips renewed("realign");
  const Trips single("first");
  const Scenario& scenario = renewed.scenario();
  const std::string spacing = fmt::format("every {:g} m", number_in(scenario, "alignment.spacing"));
  Table table{
      "navigation",
      {"anchors", "reached", "collisions", "localization RMS [mm]", "distance from the goal [mm]", "failed"}};
  Figure errors{.name = "navigation-error",
                .title = "Localization error along the way, in the first trial",
                .x_label = "distance travelled [m]",
                .y_label = "error [m]",
                .log_y = true,
                .width = 900};
  for (const Trips* trips : {&renewed, &single}) {
    const std::string label = trips == &renewed ? "a new one " + spacing : "the first only";
    table.rows.push_back({label, fmt::format("{} of {}", trips->total("reached"), kTrips),
                          std::to_string(trips->total("collisions")), trips->mean_in_mm("localization_rms_m"),
                          trips->mean_in_mm("goal_error_m"),
                          std::to_string(kTrips - trips->values("reached").size())});
    const Trace& trace = trips->first().trace;
    errors.series.push_back({label, trips == &renewed ? Color::kBlue : Color::kOrange, Series::Style::kLine,
                             trace.of("Distance", "travelled"), trace.of("Localization", "position")});
  }
  Document& document = report.body;
  document.heading(kNavigationHeading);
  document.paragraph(
      fmt::format("The scenario corridor, in Bullet, over {} trials. {} It calibrates first, and looks about "
                  "as it drives. The "
                  "device's map errs by {:.2g} % and {:.2g} degrees for each metre. The error counts from "
                  "the first tick, before the first anchor.",
                  kTrips, trip_conditions(scenario), 100 * number_in(scenario, "noise.device_scale_error"),
                  number_in(scenario, "noise.device_heading_drift") * 180 / kPi));
  document.table(table);
  Figure path = scene_figure(renewed.first().scene, "The first trial's path, with its anchors",
                             {&scenario.setup().robot(), {"device map", "planned path"}});
  path.name = "navigation-path";
  document.figure(path);
  document.begin_fold("The localization error along the way");
  document.figure(errors);
  document.end_fold();
  const Finding finding{"Navigation", kNavigationHeading,
                        fmt::format("With an anchor {}, {} of {} trips reach the goal, with {} collisions "
                                    "and {} mm RMS of localization "
                                    "error; with the first anchor alone, {} do. {}",
                                    spacing, renewed.total("reached"), kTrips, renewed.total("collisions"),
                                    renewed.mean_in_mm("localization_rms_m"), single.total("reached"),
                                    trip_conditions(scenario))};
  const bool flawless = renewed.total("reached") == kTrips && renewed.total("collisions") == 0;
  (flawless ? report.findings : report.shortfalls).push_back(finding);
}

}  // namespace plumbline
