#include "run_report.hpp"

#include <fmt/format.h>

#include "engine/robot_choices.hpp"
#include "plumbline/files.hpp"
#include "scene_figure.hpp"

namespace plumbline {

Table metrics_table(const Scenario& scenario, const Outcome& outcome) {
  Table table{"metrics", {"metric", "value"}};
  const auto names = scenario.setup().metric_names();
  for (size_t i = 0; i < outcome.metrics.size(); ++i) {
    if (!std::isnan(outcome.metrics[i]))
      table.rows.push_back({names[i], fmt::format("{:.4g}", outcome.metrics[i])});
  }
  return table;
}

Figure panel_figure(const Trace& trace, std::string_view panel) {
  Figure figure{.name = "signals", .x_label = "time [s]"};
  for (size_t i = 0; i < trace.signals.size(); ++i) {
    const Signal& signal = trace.signals[i];
    if (!signal.panel.starts_with(panel)) continue;
    const size_t unit = std::min(signal.panel.find(" ["), signal.panel.size());
    figure.title = signal.panel.substr(0, unit);
    figure.y_label =
        signal.panel.substr(0, std::min(unit, signal.panel.find(','))) + signal.panel.substr(unit);
    figure.series.push_back({signal.dashed ? "" : signal.name, signal.color,
                             signal.dashed ? Series::Style::kDashed : Series::Style::kLine, trace.times,
                             trace.values[i]});
  }
  return figure;
}

Document run_report(const Scenario& scenario, TrialId trial, const RecordedRun& run) {
  Document document("Run of " + scenario.source().name);
  document.paragraph(scenario.source().description);
  document.paragraph(choices_text(scenario.setup().robot()));
  document.table(metrics_table(scenario, run.outcome));
  for (const std::string& warning : run.warnings) document.warning(warning);
  if (!run.scene.layers.empty()) document.figure(scene_figure(run.scene, run.scene.status));
  for (const std::string& panel : panels_of(run.trace.signals))
    document.figure(panel_figure(run.trace, panel));
  document.heading("How to repeat it");
  document.code(replay_command(scenario.source(), trial));
  document.details("The resolved scenario, for Plumbline " + version(), scenario.resolved_yaml());
  return document;
}

}  // namespace plumbline
