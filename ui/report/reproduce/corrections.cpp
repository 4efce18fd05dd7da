#include <fmt/format.h>

#include "correction_figures.hpp"
#include "engine/estimators.hpp"
#include "report/signal_figures.hpp"
#include "troubles.hpp"
#include "verdicts.hpp"

namespace plumbline {
namespace {

constexpr size_t kRuns = 20;
constexpr const char* kFigureEight = "Fig. 8: the footprint while the head shakes";
constexpr const char* kBeyond = "Beyond the paper: lag, a loose mount, a moving body and rough hardware";

Trace trace_of(const Study& study) {
  return record_run(*study.results().plan().cells()[0].scenario, {kReportSeed, 0}).trace;
}

void add_figure_eight(Report& report, const Study& study) {
  Document& document = report.body;
  const double lag = number_in(*study.results().plan().cells()[0].scenario, "noise.joint_lag");
  document.heading(kFigureEight);
  document.paragraph(
      fmt::format("The robot stands still and shakes its head while its encoders report {:g} s late "
                  "(scenario head_shake, in "
                  "Bullet). The papers give neither the lag nor the motion: we chose them to give the "
                  "uncorrected 60 cm, so that "
                  "figure is an input, and the corrected ones are predictions.",
                  lag));
  Table table{"figure-8",
              {"correction", "the papers' claim", fmt::format("largest drift, mean of {} trials [mm]", kRuns),
               "worst trial [mm]", "holds in every trial"}};
  std::vector<std::string> drifts;
  size_t held = 0;
  const auto add = [&](const char* label, Claim claim, const char* metric) {
    const MetricSummary drift = study.summary(metric);
    const bool holds = claim.holds(drift) && study.results().failed(0) == 0;
    table.rows.push_back({label, claim.text(), milli(drift.mean), milli(drift.max), holds ? "yes" : "no"});
    if (claim.is_upper)
      drifts.push_back(fmt::format("{} mm {} (claimed: {})", milli(drift.mean), label, claim.text()));
    held += holds && claim.is_upper ? 1 : 0;
    if (!holds)
      report.shortfalls.push_back(
          {"Fig. 8", kFigureEight,
           fmt::format("The claim of {} (correction: {}) does not hold in every trial.", claim.text(),
                       label)});
  };
  add("none", {0.6, false}, "max_drift_none_m");
  add("about the device", {0.1}, "max_drift_device_pivot_m");
  add("about the head joint", {0.05}, "max_drift_head_pivot_m");
  document.table(table);
  report.findings.push_back(
      {"The papers' corrections", kFigureEight,
       fmt::format(
           "{} of their {} claims hold in all {} trials. With joints {:g} s late, a head shake moves the "
           "footprint by {} mm, which we chose; correcting leaves {}.",
           held, drifts.size(), kRuns, lag, milli(study.summary("max_drift_none_m").mean, 0),
           listed(drifts))});
  const Trace trace = trace_of(study);
  Figure drift = drift_figure(
      trace, "drift", fmt::format("Footprint error in a simulated head shake, joints {:g} s late", lag));
  drift.width = 600;
  drift.height = 380;
  drift.note = "The pivots are the papers'; best is ours. One trial. " + drift.note;
  document.figure(drift);
  document.begin_fold("The footprint from above");
  document.figure(wander(trace, 4, "footprint", "The estimated footprint, seen from above"));
  document.figure(wander(trace, 3, "footprint-corrected", "The three nearest, enlarged"));
  document.figure(wander(trace, 2, "footprint-nearest", "The two nearest, enlarged"));
  document.end_fold();
}

/// 'best' against whichever of the papers' corrections does best, in one metric of one scenario.
struct Contest {
  MetricSummary best;
  MetricSummary rule;
  std::string rule_label;

  Contest(const Study& study, const char* quantity, const char* unit) {
    for (const Correction correction :
         {Correction::kHeadPivot, Correction::kDevicePivot, Correction::kDevicePivotYaw}) {
      const MetricSummary summary =
          study.summary(fmt::format("{}_{}_{}", quantity, name_of(correction), unit));
      if (rule.count > 0 && summary.mean >= rule.mean) continue;
      rule = summary;
      rule_label = corrections().at(std::string(name_of(correction))).label;
    }
    best = study.summary(fmt::format("{}_best_{}", quantity, unit));
  }
};

void add_contests(Report& report, const std::vector<Study>& studies) {
  Table table{"corrections-summary",
              {"scenario", "odometry", "counts from [s]", "the papers' best rule", "its largest drift [mm]",
               "that of 'best' [mm]", "the rules' least RMS heading error [mrad]", "that of 'best' [mrad]"}};
  std::vector<std::string> drifts;
  size_t wins = 0;
  for (const Study& study : studies) {
    const Scenario& scenario = *study.results().plan().cells()[0].scenario;
    const std::string& name = scenario.source().name;
    const Contest drift(study, "max_drift", "m");
    const Contest heading(study, "rms_heading_error", "rad");
    const bool has_odometry = scenario.schema().find("odometry").get() == "true";
    const double count_from = number_in(scenario, "count_from");
    table.rows.push_back({name, has_odometry ? "yes" : "no", fmt::format("{:g}", count_from),
                          drift.rule_label, milli(drift.rule.mean), milli(drift.best.mean),
                          milli(heading.rule.mean), milli(heading.best.mean)});
    drifts.push_back(
        fmt::format("{} against {} mm in {}{}", milli(drift.best.mean), milli(drift.rule.mean), name,
                    has_odometry ? fmt::format(" (with odometry, from second {:g})", count_from) : ""));
    wins += compared(drift.best, drift.rule) == "lower" ? 1 : 0;
    if (compared(drift.best, drift.rule) == "higher")
      report.shortfalls.push_back({"Drift", kBeyond, "'best' loses: " + drifts.back() + "."});
    // rad. A robot that heads this far wrong misses a door from a few metres.
    constexpr double kLargeHeadingError = 0.1;
    const Contest largest(study, "max_heading_error", "rad");
    if (largest.best.mean > kLargeHeadingError)
      report.shortfalls.push_back(
          {"Heading", kBeyond,
           fmt::format("In {}, counted from second {:g}, the heading of 'best' errs by up to {} mrad, and "
                       "that of the "
                       "papers' rules by {}.",
                       name, count_from, milli(largest.best.mean, 0), milli(largest.rule.mean, 0))});
  }
  report.body.table(table);
  report.findings.push_back(
      {"Our correction", kBeyond,
       fmt::format("Its largest drift is lower than that of the papers' best rule in {} of {} scenarios: {}.",
                   wins, studies.size(), listed(drifts))});
}

}  // namespace

void add_corrections(Report& report) {
  Document& document = report.body;
  std::vector<Study> studies;
  Table table{"corrections",
              {"scenario", "correction", "largest drift [mm]", "worst trial [mm]", "RMS drift [mm]",
               "largest heading error [mrad]", "RMS heading error [mrad]", "failed"}};
  for (const std::string scenario : {"head_shake", "loose_mount", "whole_body", "rough_hardware"}) {
    const Study& study = studies.emplace_back(scenario, std::vector<std::string>(), kRuns);
    for (const CorrectionEntry& entry : corrections()) {
      const MetricSummary drift = study.summary(fmt::format("max_drift_{}_m", entry.name));
      const auto mean = [&](const char* quantity, const char* unit) {
        return milli(study.summary(fmt::format("{}_{}_{}", quantity, entry.name, unit)).mean);
      };
      table.rows.push_back({scenario, entry.label, milli(drift.mean), milli(drift.max),
                            mean("rms_drift", "m"), mean("max_heading_error", "rad"),
                            mean("rms_heading_error", "rad"), std::to_string(study.results().failed(0))});
    }
  }
  add_figure_eight(report, studies[0]);
  document.heading(kBeyond);
  document.paragraph(
      fmt::format("Means over {} Bullet trials, with the same readings for every correction. 'best' "
                  "estimates the lag and the "
                  "slip as it goes, so a count from second 0 includes the time before it can know the lag. "
                  "rough_hardware is "
                  "whole_body with the rates, timing errors and noise of real rigs.",
                  kRuns));
  add_contests(report, studies);
  const Trace loose = trace_of(studies[1]);
  const double slip_time = number_in(*studies[1].results().plan().cells()[0].scenario, "slip.start");
  document.figure(
      drift_figure(trace_of(studies[2]), "drift-whole-body", "whole_body: the hips are late too"));
  document.figure(drift_figure(loose, "drift-loose-mount",
                               fmt::format("loose_mount: the device slips at second {:g}", slip_time)));
  document.begin_fold(
      "Every correction's figures, the estimated slip, rough hardware, and drift against lag");
  document.table(table);
  Figure slip = panel_figure(loose, "Mount slip");
  slip.name = "slip";
  slip.title = "loose_mount: the estimated slip, dashed true";
  document.figure(slip);
  document.figure(
      drift_figure(trace_of(studies[3]), "drift-rough-hardware", "rough_hardware: stamps jitter and stall"));
  document.figure(drift_against_lag());
  document.end_fold();
  add_troubles(report);
}

}  // namespace plumbline
