#include <fmt/format.h>

#include "reproduce.hpp"
#include "run_report.hpp"

namespace plumbline {
namespace {

/// The footprint's error seen from above, for the corrections from `first` on.
Figure wander(const Trace& trace, size_t first, std::string name, std::string title) {
  Figure figure{.name = std::move(name),
                .title = std::move(title),
                .x_label = "x [m]",
                .y_label = "y [m]",
                .equal_axes = true,
                .height = 460};
  const Figure across = panel_figure(trace, "Error in x");
  const Figure along = panel_figure(trace, "Error in y");
  for (size_t i = first; i < across.series.size(); ++i) {
    figure.series.push_back({across.series[i].name, across.series[i].color, Series::Style::kLine,
                             across.series[i].y, along.series[i].y});
  }
  return figure;
}

void add_figure_eight(Document& document) {
  constexpr size_t kTrials = 20;
  document.heading("Fig. 8: the footprint while the head shakes");
  document.paragraph(
      "The robot stands still and shakes its head while its encoders report late (scenario head_shake, in "
      "Bullet). The "
      "papers give neither the lag nor the motion: we chose them to give the uncorrected 60 cm, so that "
      "figure is an "
      "input, and the corrected ones are predictions.");
  const Study study("head_shake", {}, kTrials);
  Table table{"figure-8",
              {"correction", "the papers' claim",
               fmt::format("largest drift, mean of {} trials [mm]", kTrials), "worst trial [mm]", "failed"}};
  const auto add = [&](const char* label, const char* claim, const char* metric) {
    table.rows.push_back({label, claim, milli(study.summary(metric).mean), milli(study.summary(metric).max),
                          std::to_string(study.results().failed(0))});
  };
  add("none", "over 600 mm", "max_drift_none_m");
  add("about the device", "under 100 mm", "max_drift_device_pivot_m");
  add("about the head joint", "under 50 mm", "max_drift_head_pivot_m");
  document.table(table);
  const Trace trace = record_run(Scenario(ScenarioSource::load("head_shake")), {kReportSeed, 0}).trace;
  document.figure(wander(trace, 0, "footprint", "The estimated footprint, seen from above"));
  document.figure(wander(trace, 1, "footprint-corrected", "The corrected ones, enlarged"));
  Figure drift = panel_figure(trace, "Drift");
  drift.name = "drift";
  drift.title = "Distance from the true footprint while the head shakes";
  drift.width = 900;
  drift.height = 320;
  document.figure(drift);
}

}  // namespace

void add_corrections(Document& document) { add_figure_eight(document); }

}  // namespace plumbline
