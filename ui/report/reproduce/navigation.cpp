#include <fmt/format.h>

#include "engine/recorded_run.hpp"
#include "report/scene_figure.hpp"
#include "reproduce.hpp"

namespace plumbline {

void add_navigation(Document& document) {
  constexpr size_t kTrials = 4;
  document.heading("Navigation: down the corridor and into a room");
  document.paragraph(
      fmt::format("The scenario corridor, in Bullet, over {} trials. The robot calibrates, is given a start "
                  "that is 0.3 m and 10 degrees off, "
                  "and looks about as it drives. The device's map errs by 1 % and 0.1 degrees for each "
                  "metre. The error counts from the "
                  "first tick, before the first anchor.",
                  kTrials));
  const Study study("corridor", {}, kTrials, {"anchors=realign,first"});
  Table table{
      "navigation",
      {"anchors", "reached", "collisions", "localization RMS [mm]", "distance from the goal [mm]", "failed"}};
  Figure errors{.name = "navigation-error",
                .title = "Localization error along the way",
                .x_label = "distance travelled [m]",
                .y_label = "error [m]",
                .from_zero = true,
                .width = 900};
  std::optional<Figure> path;
  for (size_t cell = 0; cell < 2; ++cell) {
    const char* label = cell == 0 ? "a new one every 4 m" : "the first only";
    const auto total = [&](const char* metric) {
      return study.summary(metric, cell).mean * study.summary(metric, cell).count;
    };
    table.rows.push_back(
        {label, fmt::format("{:.0f} of {}", total("reached"), kTrials),
         fmt::format("{:.0f}", total("collisions")), milli(study.summary("localization_rms_m", cell).mean, 0),
         milli(study.summary("goal_error_m", cell).mean, 0), std::to_string(study.results().failed(cell))});
    const RecordedRun run = record_run(*study.results().plan().cells()[cell].scenario, {kReportSeed, 0});
    errors.series.push_back({label, cell == 0 ? Color::kBlue : Color::kOrange, Series::Style::kLine,
                             run.trace.of("Distance", "travelled"),
                             run.trace.of("Localization", "position")});
    if (cell == 0)
      path = scene_figure(run.scene, "The path, with its anchors", {"device map", "planned path"});
  }
  document.table(table);
  path->name = "navigation-path";
  document.figure(*path);
  document.figure(errors);
}

}  // namespace plumbline
