#include <fmt/format.h>

#include "engine/recorded_run.hpp"
#include "report/run_report.hpp"
#include "report/scene_figure.hpp"
#include "reproduce.hpp"

namespace plumbline {

void add_slam(Document& document) {
  document.heading("Interactive SLAM with fixed scanners");
  document.paragraph(
      "The scenario intelligent_space, in Bullet, after Hashikawa and Morioka, \"Calibration of Networked "
      "Sensors in an Intelligent Space "
      "Based on Interactive SLAM\". Each row is one trial of the same drive; docs/benchmarks.md has means "
      "over several. That paper gives no "
      "figures to compare with. Its Fig. 6 shows a visible fault where the loop closes; our robot alone errs "
      "by centimetres, so its map and "
      "the one with scanners look alike, and the difference is in the table. The table is after the final "
      "smoothing; the plots show the filter's estimates as it drives.");
  Table table{"slam", {"fixed scanners", "path RMS [mm]", "scanner position [mm]", "scanner heading [mrad]"}};
  std::vector<Figure> figures;
  for (const std::string mode : {"none", "known", "unknown"}) {
    const RecordedRun run =
        record_run(Scenario(ScenarioSource::load("intelligent_space").with({"fixed_sensors=" + mode})),
                   {kReportSeed, 0});
    auto& row = table.rows.emplace_back(1, mode);
    for (const double metric : run.outcome.metrics) row.push_back(std::isnan(metric) ? "" : milli(metric));
    row.resize(table.columns.size(), "failed");
    if (mode != "known") {
      figures.push_back(scene_figure(
          run.scene,
          mode == "none" ? "The robot alone (the paper's Fig. 6)" : "With four fixed scanners (its Fig. 7)",
          {"walkers", "scan", "particles", "true path"}));
      figures.back().name = "slam-map-" + mode;
    }
    for (const std::string part : {"position", "heading"}) {
      if (mode != "unknown") continue;
      figures.push_back(panel_figure(run.trace, "Scanner " + part));
      figures.back().name = "slam-scanner-" + part;
      figures.back().log_y = true;
    }
  }
  document.table(table);
  for (const Figure& figure : figures) document.figure(figure);
}

}  // namespace plumbline
