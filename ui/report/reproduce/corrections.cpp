#include <fmt/format.h>

#include "engine/estimators.hpp"
#include "report/run_report.hpp"
#include "troubles.hpp"

namespace plumbline {
namespace {

constexpr size_t kTrials = 20;

std::string drift_metric(const CorrectionEntry& entry) { return fmt::format("max_drift_{}_m", entry.name); }

Trace trace_of(const std::string& scenario) {
  return record_run(Scenario(ScenarioSource::load(scenario)), {kReportSeed, 0}).trace;
}

/// The footprint's error seen from above.
Figure wander(const Trace& trace, bool with_uncorrected, std::string name, std::string title) {
  Figure figure{.name = std::move(name),
                .title = std::move(title),
                .x_label = "x [m]",
                .y_label = "y [m]",
                .equal_axes = true,
                .height = 460};
  for (const CorrectionEntry& entry : corrections()) {
    if (entry.name == name_of(Correction::kDevicePivotYaw) ||
        (entry.name == name_of(Correction::kNone) && !with_uncorrected))
      continue;
    figure.series.push_back({entry.label, color_of(entry), Series::Style::kLine,
                             trace.of("Error in x", entry.label), trace.of("Error in y", entry.label)});
  }
  return figure;
}

Figure panel(const Trace& trace, const char* signals, std::string name, std::string title,
             const char* left_out = "") {
  Figure figure = panel_figure(trace, signals);
  figure.name = std::move(name);
  figure.title = std::move(title);
  std::erase_if(figure.series, [&](const Series& series) {
    return series.name == "device pivot + yaw" || (!series.name.empty() && series.name == left_out);
  });
  return figure;
}

void add_figure_eight(Document& document, const Study& study) {
  document.heading("Fig. 8: the footprint while the head shakes");
  document.paragraph(
      "The robot stands still and shakes its head while its encoders report late (scenario head_shake, in "
      "Bullet). The "
      "papers give neither the lag nor the motion: we chose them to give the uncorrected 60 cm, so that "
      "figure is an "
      "input, and the corrected ones are predictions.");
  Table table{"figure-8",
              {"correction", "the papers' claim",
               fmt::format("largest drift, mean of {} trials [mm]", kTrials), "worst trial [mm]"}};
  const auto add = [&](const char* label, const char* claim, const char* metric) {
    table.rows.push_back({label, claim, milli(study.summary(metric).mean), milli(study.summary(metric).max)});
  };
  add("none", "over 600 mm", "max_drift_none_m");
  add("about the device", "under 100 mm", "max_drift_device_pivot_m");
  add("about the head joint", "under 50 mm", "max_drift_head_pivot_m");
  document.table(table);
  const Trace trace = trace_of("head_shake");
  document.figure(wander(trace, true, "footprint", "The estimated footprint, seen from above"));
  document.figure(wander(trace, false, "footprint-corrected", "The corrected ones, enlarged"));
  Figure drift = panel(trace, "Drift", "drift", "Distance from the true footprint while the head shakes");
  drift.width = 900;
  drift.height = 320;
  document.figure(drift);
}

Figure drift_against_lag() {
  const Study study("whole_body", {"physics=kinematic"}, 5, {"noise.joint_lag=lin:0:0.5:11"});
  Figure figure{.name = "drift-against-lag",
                .title = "whole_body: drift against lag (kinematic, 5 trials)",
                .x_label = "joint lag [s]",
                .y_label = "largest drift [m]",
                .log_y = true};
  for (const CorrectionEntry& entry : corrections()) {
    Series& series =
        figure.series.emplace_back(Series{entry.label, color_of(entry), Series::Style::kMarkedLine});
    for (size_t cell = 0; cell < study.results().plan().cells().size(); ++cell) {
      series.add(std::stod(study.results().plan().cells()[cell].values[0]),
                 study.summary(drift_metric(entry), cell).mean);
    }
  }
  return figure;
}

}  // namespace

void add_corrections(Document& document) {
  Table table{"corrections",
              {"scenario", "correction", "largest drift [mm]", "worst trial [mm]", "RMS drift [mm]",
               "largest heading error [mrad]", "RMS heading error [mrad]", "failed"}};
  for (const std::string scenario : {"head_shake", "loose_mount", "whole_body", "rough_hardware"}) {
    const Study study(scenario, {}, kTrials);
    if (scenario == "head_shake") add_figure_eight(document, study);
    for (const CorrectionEntry& entry : corrections()) {
      const MetricSummary drift = study.summary(drift_metric(entry));
      const auto mean = [&](const char* quantity, const char* unit) {
        return milli(study.summary(fmt::format("{}_{}_{}", quantity, entry.name, unit)).mean);
      };
      table.rows.push_back({scenario, entry.label, milli(drift.mean), milli(drift.max),
                            mean("rms_drift", "m"), mean("max_heading_error", "rad"),
                            mean("rms_heading_error", "rad"), std::to_string(study.results().failed(0))});
    }
  }
  document.heading("Beyond the paper: lag, a loose mount, a moving body and rough hardware");
  document.paragraph(
      fmt::format("Means over {} Bullet trials. The correction 'best' estimates the lag and the slip as it "
                  "goes. In head_shake it has no odometry and counts from the first tick, before it can know "
                  "the lag. The other scenarios give it odometry and count from second 3. rough_hardware is "
                  "whole_body with the rates, timing errors and noise of real rigs.",
                  kTrials));
  document.table(table);
  const Trace loose = trace_of("loose_mount");
  document.figure(
      panel(loose, "Drift", "drift-loose-mount", "loose_mount: the device slips at second 10", "none"));
  document.figure(panel(loose, "Mount slip", "slip", "loose_mount: the estimated slip, dashed true"));
  document.figure(panel(trace_of("whole_body"), "Drift", "drift-whole-body",
                        "whole_body: the hips are late too", "none"));
  document.figure(panel(trace_of("rough_hardware"), "Drift", "drift-rough-hardware",
                        "rough_hardware: stamps jitter and stall", "none"));
  document.figure(drift_against_lag());
  add_troubles(document);
}

}  // namespace plumbline
