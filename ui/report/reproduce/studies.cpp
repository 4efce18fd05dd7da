#include <fmt/format.h>

#include "report/sweep_figures.hpp"
#include "reproduce.hpp"
#include "sweep/error_budget.hpp"
#include "sweep/study_file.hpp"
#include "verdicts.hpp"

namespace plumbline {
namespace {

constexpr const char* kNoise = "Which noise matters";
constexpr const char* kClaims = "Two more of the paper's claims";

Study shipped_study(const std::string& name) { return Study(SweepRequest::load(name).plan()); }

Figure named(Figure figure, const Study& study, const std::string& name) {
  figure.name = "study-" + name;
  figure.note = fmt::format("Study {}, of the scenario {}. {}", name, study.results().plan().source().name,
                            figure.note);
  return figure;
}

void add_curve(Document& document, const Study& study, const std::string& name) {
  Figure figure = figure_against_axis(study.results(), 0, metric_groups(study.results().plan())[0]);
  document.figure(named(figure, study, name));
  for (const auto& [reason, count] : study.results().reasons())
    document.warning(fmt::format("{} trials of {} failed: {}", count, name, reason));
}

/// Writes up a claim that a change makes an error larger, and lists it if it does not hold.
void add_claim(Report& report, const std::string& claim, const MetricSummary& before,
               const MetricSummary& after, const std::string& evidence) {
  const bool holds = compared(after, before) == "higher";
  const std::string text =
      fmt::format("{}, and that {} here. {}", claim, holds ? "holds" : "does not hold", evidence);
  report.body.paragraph(text);
  if (!holds) report.shortfalls.push_back({"A claim of the paper", kClaims, text});
}

void add_budget(Report& report) {
  const Study study = shipped_study("error_budget");
  const SweepResults& results = study.results();
  std::vector<ErrorBudget::Part> parts =
      error_budget(results).value().lines[results.metric_index("position_error_m")].parts;
  std::erase_if(parts, [](const ErrorBudget::Part& part) { return part.is_whole; });
  std::ranges::sort(parts, std::greater(), &ErrorBudget::Part::share);
  const std::string text = fmt::format(
      "In the paper's horizontal calibration, the source '{}' makes {:.0f} % of the mean square position "
      "error, and the next, '{}', {:.0f} %.",
      parts[0].source, 100 * parts[0].share, parts[1].source, 100 * parts[1].share);
  report.findings.push_back({"Noise", kNoise, text});
  report.body.paragraph(text);
  report.body.begin_fold("The error budget");
  add_error_budget(report.body, results, "error-budget");
  report.body.end_fold();
}

void add_combined_motion(Report& report) {
  const Study study = shipped_study("combined_motion");
  const SweepPlan& plan = study.results().plan();
  Table table{"claim-separate-motion",
              {"combined", "method", "position [mm]", "+- 95 %", "x axis [mrad]", "+- 95 %", "failed"}};
  for (size_t cell = 0; cell < plan.cells().size(); ++cell) {
    auto& row = table.rows.emplace_back(plan.cells()[cell].values);
    for (const char* metric : {"position_error_m", "x_axis_error_rad"}) {
      row.insert(row.end(), {milli(study.summary(metric, cell).mean, 2),
                             milli(study.summary(metric, cell).margin(), 2)});
    }
    row.push_back(std::to_string(study.results().failed(cell)));
  }
  const auto penalty = [&](size_t method) {
    return study.summary("position_error_m", 2 + method).mean /
           study.summary("position_error_m", method).mean;
  };
  add_claim(report, "Section IV-C says that separate turns and drives beat combined ones",
            study.summary("position_error_m", 0), study.summary("position_error_m", 2),
            fmt::format("With the same turning and driving spread over arcs (study combined_motion), the "
                        "position error is {:.2f} times as large by the paper's "
                        "method, and {:.2f} times by 'best', which estimates the odometry's scale.",
                        penalty(0), penalty(1)));
  report.body.table(table);
}

}  // namespace

void add_studies(Report& report) {
  Document& document = report.body;
  document.heading(kNoise);
  add_budget(report);
  document.begin_fold(
      "The calibration's error against each noise level, the size of the moves and the number of poses");
  document.paragraph(
      "Each figure is a shipped study in the kinematic plant: 'plumbline sweep NAME --out DIR' gives its "
      "full report. Bands are 95 % "
      "intervals of the mean.");
  for (const char* name : {"device_position", "floor_noise", "odometry_bias", "move_size", "pose_count"})
    add_curve(document, shipped_study(name), name);
  const Study tracker = shipped_study("tracker_quality");
  document.figure(named(heat_map(tracker.results(), 0, 1, 0), tracker, "tracker_quality"));
  document.end_fold();

  document.heading(kClaims);
  add_combined_motion(report);
  const Study height = shipped_study("device_height");
  const auto& cells = height.results().plan().cells();
  const auto growth = [&](const char* metric) {
    return height.summary(metric, cells.size() - 1).mean / height.summary(metric, 0).mean;
  };
  add_claim(
      report, "Section V-A says that the footprint's error grows with the device's height",
      height.summary("max_drift_none_m"), height.summary("max_drift_none_m", cells.size() - 1),
      fmt::format("From a head "
                  "{} m up to one {} m up, the "
                  "uncorrected drift grows {:.2f} times, and the drift after the device pivot {:.2f} times.",
                  cells.front().values[0], cells.back().values[0], growth("max_drift_none_m"),
                  growth("max_drift_device_pivot_m")));
  document.begin_fold("Drift against the head's height");
  add_curve(document, height, "device_height");
  document.end_fold();
}

}  // namespace plumbline
