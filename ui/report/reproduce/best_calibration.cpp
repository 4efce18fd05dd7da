#include <fmt/format.h>

#include "report/palette.hpp"
#include "reproduce.hpp"
#include "verdicts.hpp"

namespace plumbline {

void add_best_calibration(Report& report) {
  constexpr const char* kHeading = "Beyond the paper: the best estimator and planned motion";
  Document& document = report.body;
  constexpr size_t kTrials = 2000;
  struct Case {
    const char* label;
    const char* scenario;
    std::vector<std::string> settings;
  };
  const std::vector<Case> cases{{"two-way", "two_way", {}},
                                {"planned head, 5 poses", "planned_head", {"poses=5"}},
                                {"planned head, 20 poses", "planned_head", {"poses=20"}},
                                {"horizontal", "horizontal", {}},
                                {"horizontal, 25 floor readings", "horizontal", {"floor_readings=25"}},
                                {"planned rover, 20 stops", "planned_rover", {}}};
  document.heading(kHeading);
  document.paragraph(
      fmt::format("Mean errors over {} kinematic trials. In each row the paper's method and 'best' get the "
                  "same poses and readings, and neither is "
                  "told the noise. "
                  "The bound is the Cramer-Rao bound for the device's and the floor's noise, with the "
                  "odometry's scale unknown; "
                  "it leaves out joint noise and the odometry's random part.",
                  kTrials));
  Table table{"best",
              {"motion", "paper [mm]", "best [mm]", "bound [mm]", "paper x axis [mrad]", "best x axis [mrad]",
               "bound x axis [mrad]", "failed"}};
  Figure figure{.name = "best",
                .title = "Position error by motion and method",
                .y_label = "mean error [mm]",
                .from_zero = true,
                .width = 900,
                .height = 380};
  figure.series = {{"paper", Color::kOrange, Series::Style::kBars},
                   {"best", Color::kBlue, Series::Style::kBars},
                   {"bound", Color::kGrey, Series::Style::kBars}};
  std::vector<std::array<double, 2>> positions;  // The paper's method, then ours.
  std::vector<double> over_bound;
  size_t wins = 0;
  for (const Case& item : cases) {
    std::vector<std::string> settings = item.settings;
    settings.emplace_back("physics=kinematic");
    const Study study(item.scenario, settings, kTrials, {"method=paper,best"});
    const SweepResults& results = study.results();
    const std::vector<double> bounds = results.plan().cells()[0].scenario->setup().bounds();
    auto& row = table.rows.emplace_back(1, item.label);
    for (size_t metric = 0; metric < 2; ++metric) {
      const std::array values{results.summary(0, metric).mean, results.summary(1, metric).mean,
                              bounds.at(metric)};
      for (size_t i = 0; i < values.size(); ++i) {
        row.push_back(milli(values[i], 2));
        if (metric == 0)
          figure.series[i].add(figure.x_categories.size() + 0.25 * (i - 1.0), 1000 * values[i]);
      }
    }
    positions.push_back({results.summary(0, 0).mean, results.summary(1, 0).mean});
    over_bound.push_back(positions.back()[1] / bounds.at(0));
    const std::string verdict = compared(results.summary(1, 0), results.summary(0, 0));
    wins += verdict == "lower" ? 1 : 0;
    if (verdict == "higher")
      report.shortfalls.push_back(
          {"Calibration", kHeading,
           fmt::format("'best' loses to the paper's method on the motion '{}'.", item.label)});
    row.push_back(std::to_string(results.failed(0) + results.failed(1)));
    figure.x_categories.emplace_back(item.label);
  }
  document.table(table);
  document.figure(figure);
  const double by_motion = positions[0][0] / positions[1][0];
  const double by_estimator = positions[1][0] / positions[1][1];
  report.findings.push_back(
      {"Our calibration", kHeading,
       fmt::format("On the paper's five head poses its method errs by {} mm and 'best' by {} mm. On five "
                   "planned poses "
                   "they err by {} and {} mm, so there the {} gains more than the {}. 'best' has the lower "
                   "position error on {} of {} "
                   "motions, at {:.2f} to {:.2f} times the bound.",
                   milli(positions[0][0]), milli(positions[0][1]), milli(positions[1][0]),
                   milli(positions[1][1]), by_motion > by_estimator ? "plan" : "estimator",
                   by_motion > by_estimator ? "estimator" : "plan", wins, cases.size(),
                   std::ranges::min(over_bound), std::ranges::max(over_bound))});
}

}  // namespace plumbline
