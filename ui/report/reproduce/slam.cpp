#include <fmt/format.h>

#include "report/scene_figure.hpp"
#include "report/signal_figures.hpp"
#include "reproduce.hpp"

namespace plumbline {

void add_slam(Report& report) {
  constexpr const char* kHeading = "Interactive SLAM with fixed scanners";
  Table table{"slam", {"fixed scanners", "path RMS [mm]", "scanner position [mm]", "scanner heading [mrad]"}};
  std::vector<Figure> figures;
  for (const std::string mode : {"none", "known", "unknown"}) {
    const Scenario scenario(ScenarioSource::load("intelligent_space").with({"fixed_sensors=" + mode}));
    const RecordedRun run = record_run(scenario, {kReportSeed, 0},
                                       mode == "unknown" ? Recording::kEverything : Recording::kEndOnly);
    auto& row = table.rows.emplace_back(1, mode);
    for (const double metric : run.outcome.metrics) row.push_back(std::isnan(metric) ? "" : milli(metric));
    row.resize(table.columns.size(), "failed");
    if (mode != "known") {
      figures.push_back(scene_figure(
          run.scene,
          mode == "none" ? "The robot alone (that paper's Fig. 6)" : "With fixed scanners (its Fig. 7)",
          {&scenario.setup().robot(), {"walkers", "scan", "particles", "true path"}}));
      figures.back().name = "slam-map-" + mode;
    }
    for (const std::string part : {"position", "heading"}) {
      if (mode != "unknown") continue;
      figures.push_back(logarithmic(panel_figure(run.trace, "Scanner " + part)));
      figures.back().name = "slam-scanner-" + part;
    }
  }
  Document& document = report.body;
  document.heading(kHeading);
  document.paragraph(
      "The scenario intelligent_space, in Bullet, after Hashikawa and Morioka, \"Calibration of Networked "
      "Sensors in an Intelligent Space Based on Interactive SLAM\". Each row is one trial of the same drive, "
      "after "
      "the final smoothing; docs/benchmarks.md has means over several. That paper gives no figures to "
      "compare with. "
      "Its Fig. 6 shows a visible fault where the loop closes.");
  document.table(table);
  document.figure(figures[0]);
  document.figure(figures[1]);
  document.begin_fold("The filter's estimates of the scanners as it drives, before the smoothing");
  for (const Figure& figure : std::span(figures).subspan(2)) document.figure(figure);
  document.end_fold();
  report.findings.push_back(
      {"SLAM", kHeading,
       fmt::format(
           "In one trial the path errs by {} mm RMS without fixed scanners, by {} mm with scanners at known "
           "places, and by {} mm with unknown ones, whose places it finds with an error of {} mm.",
           table.rows[0][1], table.rows[1][1], table.rows[2][1], table.rows[2][2])});
}

}  // namespace plumbline
