#include "run_report.hpp"

#include <fmt/format.h>

#include "engine/robot_choices.hpp"
#include "estimates_section.hpp"
#include "geometry/rotation.hpp"
#include "plumbline/files.hpp"
#include "robot_drawing.hpp"
#include "scene_figure.hpp"
#include "signal_figures.hpp"
#include "sim/plants/stand_ins.hpp"
#include "sweep_words.hpp"

namespace plumbline {
namespace {

/// Metrics that compare methods get a row for each method and a column for each group. The rest are listed.
void add_metrics(Document& document, const Scenario& scenario, const Outcome& outcome) {
  const std::vector<Metric> metrics = scenario.setup().metrics();
  Table methods{"methods", {"method"}};
  Outcome rest = outcome;
  for (size_t i = 0; i < outcome.metrics.size(); ++i) {
    const Metric& metric = metrics[i];
    if (std::ranges::count(metrics, metric.group, &Metric::group) < 2) continue;
    std::vector<double> values;
    for (size_t k = 0; k < metrics.size(); ++k) {
      if (metrics[k].group == metric.group) values.push_back(outcome.metrics[k]);
    }
    const HandyQuantity quantity = named_quantity(metric.group, values);
    if (methods.columns.back() != quantity.label()) methods.columns.push_back(quantity.label());
    auto row =
        std::ranges::find_if(methods.rows, [&](const auto& cells) { return cells[0] == metric.label; });
    if (row == methods.rows.end()) row = methods.rows.insert(row, {metric.label});
    row->resize(methods.columns.size());
    row->back() = quantity.number(outcome.metrics[i]);
    rest.metrics[i] = NAN;
  }
  for (auto& row : methods.rows) row.resize(methods.columns.size());
  document.heading("Metrics");
  for (const Field& field : scenario.schema().fields()) {
    if (field.key == "count_from") document.paragraph("Errors count from second " + field.get() + ".");
  }
  if (!methods.rows.empty()) document.table(methods);
  document.table(metrics_table(scenario, rest));
}

std::string conditions(const Scenario& scenario, TrialId trial) {
  return fmt::format("One trial, simulated by Plumbline {}: number {} of seed {}. {}", version(), trial.trial,
                     trial.seed, trip_conditions(scenario));
}

/// The panels of the scenario's story first.
void add_signals(Document& document, const Trace& trace, const Story& story) {
  std::vector<std::string> panels = panels_of(trace.signals);
  if (panels.empty()) return;
  std::ranges::stable_sort(panels, {}, [&](const std::string& panel) {
    return std::ranges::find_if(story.panels,
                                [&](const std::string& words) { return panel.starts_with(words); });
  });
  document.heading("Over time");
  for (const std::string& panel : panels) {
    for (const Figure& figure : readable_forms(panel_figure(trace, panel))) document.figure(figure);
  }
}

}  // namespace

Table metrics_table(const Scenario& scenario, const Outcome& outcome) {
  Table table{"metrics", {"metric", "value"}};
  const auto names = scenario.setup().metric_names();
  for (size_t i = 0; i < outcome.metrics.size(); ++i) {
    if (!std::isnan(outcome.metrics[i]))
      table.rows.push_back({names[i], fmt::format("{:.4g}", outcome.metrics[i])});
  }
  return table;
}

std::string trip_conditions(const Scenario& scenario) {
  const std::vector<Field>& fields = scenario.schema().fields();
  const auto start = std::ranges::find(fields, "start_error", &Field::key);
  const auto world = std::ranges::find(fields, "world", &Field::key);
  if (start == fields.end() || world == fields.end()) return "";
  const std::vector<std::string> items = list_items(start->get());
  const double distance = std::hypot(std::stod(items.at(0)), std::stod(items.at(1)));
  const double degrees = std::abs(std::stod(items.at(2))) * 180 / kPi;
  const bool is_own_plan = world->get().empty() || world->get() == scenario.schema().find("plan").get();
  return fmt::format("The robot is told {}, and {}.",
                     distance + degrees == 0
                         ? "its exact start"
                         : fmt::format("a start that is {:.3g} m and {:.3g} degrees off", distance, degrees),
                     is_own_plan ? "its floor plan equals the world"
                                 : "the world is built from another map than its floor plan");
}

Document run_report(const Scenario& scenario, TrialId trial, const RecordedRun& run) {
  const RobotModel& robot = scenario.setup().robot();
  Document document("Run of " + scenario.source().name);
  document.paragraph(scenario.source().description);
  document.paragraph(conditions(scenario, trial));
  document.paragraph(choices_text(robot));
  for (const std::string& warning : run.warnings) document.warning(warning);
  add_estimates(document, estimates_among(run.recordings));
  add_metrics(document, scenario, run.outcome);
  const bool has_map = std::ranges::any_of(
      run.scene.layers, [](const SharedLayer& layer) { return layer->kind == Layer::Kind::kImage; });
  if (has_map) document.figure(scene_figure(run.scene, "From above", {&robot}), run.scene.status);
  add_signals(document, run.trace, scenario.setup().story());
  const RobotModel* body = is_free_body(robot) ? nullptr : &robot;
  if (!has_map && !run.scene.layers.empty()) document.figure(scene_figure(run.scene, "From above", {body}));
  if (!has_map && body != nullptr) {
    if (const auto side = robot_from_the_side(robot, run.scene)) document.figure(*side);
  }
  document.heading("How to repeat it");
  document.code(replay_command(scenario.source(), trial));
  document.details("The resolved scenario, for Plumbline " + version(), scenario.resolved_yaml());
  return document;
}

Document trip_report(const Scenario& scenario, TrialId trial, const RecordedRun& trip) {
  const RobotModel& robot = scenario.setup().robot();
  Document document("A trip on " +
                    std::filesystem::path(scenario.schema().find("plan").get()).filename().string());
  document.paragraph(conditions(scenario, trial));
  document.paragraph(choices_text(robot));
  for (const std::string& warning : trip.warnings) document.warning(warning);
  Figure figure = scene_figure(trip.scene, trip.scene.status, {&robot, {"device map"}, true});
  figure.name = "run";
  document.figure(figure);
  document.table(metrics_table(scenario, trip.outcome));
  document.details("The resolved scenario", scenario.resolved_yaml());
  return document;
}

}  // namespace plumbline
