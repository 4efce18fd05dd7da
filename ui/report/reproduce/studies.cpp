#include <fmt/format.h>

#include "report/sweep_figures.hpp"
#include "reproduce.hpp"
#include "sweep/study_file.hpp"

namespace plumbline {
namespace {

Study shipped_study(const std::string& name) { return Study(SweepRequest::load(name).plan()); }

void add_curve(Document& document, const Study& study, const std::string& name, const std::string& title) {
  Figure figure = figure_against_axis(study.results(), 0, metric_groups(study.results().plan())[0]);
  figure.name = "study-" + name;
  figure.title = title;
  document.figure(figure);
  for (const auto& [reason, count] : study.results().reasons())
    document.warning(fmt::format("{} trials of {} failed: {}", count, name, reason));
}

void add_combined_motion(Document& document) {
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
  document.paragraph(
      fmt::format("Section IV-C says that separate turns and drives beat combined ones. With the same "
                  "turning and driving spread over arcs "
                  "(study combined_motion), the position error is {:.2f} times as large by the paper's "
                  "method, and {:.2f} times by 'best', "
                  "which estimates the odometry's scale.",
                  penalty(0), penalty(1)));
  document.table(table);
}

}  // namespace

void add_studies(Document& document) {
  document.heading("Which noise matters");
  document.paragraph(
      "Each figure is a shipped study in the kinematic plant: 'plumbline sweep NAME --out DIR' gives its "
      "full report. Bands are 95 % "
      "intervals of the mean.");
  for (const auto& [name, title] : {std::pair("device_position", "two_way"),
                                    {"floor_noise", "horizontal"},
                                    {"odometry_bias", "horizontal"},
                                    {"move_size", "two_way"},
                                    {"pose_count", "planned_head"}}) {
    add_curve(document, shipped_study(name), name, fmt::format("{} (scenario {})", name, title));
  }
  Figure tracker = heat_map(shipped_study("tracker_quality").results(), 0, 1, 0);
  tracker.name = "study-tracker_quality";
  tracker.title = "tracker_quality: position error of two_way [m]";
  document.figure(tracker);
  add_error_budget(document, shipped_study("error_budget").results(), "error-budget");

  document.heading("Two of the paper's claims");
  add_combined_motion(document);
  const Study height = shipped_study("device_height");
  const auto& cells = height.results().plan().cells();
  const auto growth = [&](const char* metric) {
    return height.summary(metric, cells.size() - 1).mean / height.summary(metric, 0).mean;
  };
  document.paragraph(
      fmt::format("Section V-A says that the footprint's error grows with the device's height. From a head "
                  "{} m up to one {} m up, the "
                  "uncorrected drift grows {:.2f} times, and the drift after the device pivot {:.2f} times.",
                  cells.front().values[0], cells.back().values[0], growth("max_drift_none_m"),
                  growth("max_drift_device_pivot_m")));
  add_curve(document, height, "device_height", "device_height (scenario head_shake)");
}

}  // namespace plumbline
