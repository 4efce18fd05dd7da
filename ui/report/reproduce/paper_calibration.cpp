#include <fmt/format.h>

#include "experiments/calibration/paper_comparison.hpp"
#include "geometry/rotation.hpp"
#include "geometry/statistics.hpp"
#include "report/palette.hpp"
#include "reproduce.hpp"
#include "verdicts.hpp"

namespace plumbline {
namespace {

constexpr size_t kKinematicTrials = 5000;
constexpr size_t kBulletTrials = 200;
constexpr std::array kErrors{"position", "x axis", "y axis"};
constexpr std::array kUnits{"mm", "mrad", "mrad"};

/// The figures that the paper prints for one method.
struct Published {
  const char* scenario;
  const char* label;
  std::array<double, 3> mean;    ///< Table II
  std::array<double, 3> median;  ///< Table II
  std::array<double, 7> mount;   ///< Table III
  std::array<double, 7> spread;  ///< Table III
};

constexpr std::array kPublished{
    Published{"two_way",
              "two-way rotation",
              {0.009589, 0.013243, 0.011954},
              {0.011113, 0.010341, 0.009204},
              {0.083285, 0.031271, 0.129084, 1.66594, 0.511814, -0.49433, -0.70262},
              {0.000531, 0.000906, 0.00169, 0.000391, 0.000877, 0.000786, 0.000232}},
    Published{"horizontal",
              "horizontal movement",
              {0.006221, 0.007964, 0.006927},
              {0.005444, 0.007186, 0.005484},
              {0.101651, 0.031098, 0.11713, 1.642449, 0.52515, -0.47133, -0.70838},
              {0.004845, 0.002489, 0.002671, 0.010782, 0.015054, 0.00668, 0.007034}}};

Figure distribution(const Published& paper, size_t metric, const Study& kinematic, const Study& bullet) {
  Figure figure{
      .name = fmt::format("errors-{}-{}", paper.scenario, std::array{"position", "x-axis", "y-axis"}[metric]),
      .title = paper.label,
      .x_label = fmt::format("error of {} [{}]", kErrors[metric], kUnits[metric]),
      .y_label = "trials [%]",
      .width = 368,
      .height = 320};
  const double high =
      1000 * std::max(quantile(kinematic.results().values(0, metric), 0.998), 1.1 * paper.mean[metric]);
  for (const Study* study : {&kinematic, &bullet}) {
    std::vector<double> values = study->results().values(0, metric);
    for (double& value : values) value *= 1000;
    figure.series.push_back(histogram(study == &bullet ? "Bullet" : "kinematic",
                                      nth_color(figure.series.size()), values, 0, high, 20));
  }
  figure.markers.push_back({"paper's mean", 1000 * paper.mean[metric]});
  return figure;
}

/// What the floor's noise alone leaves in the height.
std::string floor_note(const Scenario& scenario) {
  const double readings = number_in(scenario, "floor_readings") *
                          (1 + number_in(scenario, "motion.turns") + number_in(scenario, "motion.drives"));
  const double sigma = number_in(scenario, "noise.floor_point");
  return fmt::format(
      "In horizontal movement the height rests on {:g} floor readings of {} mm each, which alone leave {} mm "
      "on average. The paper does not say how often it read the floor, nor the order of its four "
      "two-way moves; alternating between the two joints gives larger errors than our order. No noise level "
      "was adjusted to close a gap.",
      readings, milli(sigma, 0), milli(sigma * std::sqrt(2 / kPi / readings)));
}

void add_table_two(Report& report) {
  constexpr const char* kHeading = "Table II: calibration error in simulation";
  Document& document = report.body;
  document.heading(kHeading);
  std::vector<std::string> verdicts;
  Table table{"table-2",
              {"method", "error", "paper mean", "paper median", "kinematic mean", "kinematic median",
               "Bullet mean", "Bullet median", "paper's percentile", "failed"}};
  std::vector<Figure> figures;
  for (const Published& paper : kPublished) {
    const Study kinematic(paper.scenario, {"physics=kinematic"}, kKinematicTrials);
    const Study bullet(paper.scenario, {"physics=bullet"}, kBulletTrials);
    std::vector<Replication> errors;
    for (size_t metric = 0; metric < kErrors.size(); ++metric) {
      const MetricSummary ideal = kinematic.results().summary(0, metric);
      const MetricSummary rigid = bullet.results().summary(0, metric);
      const double percentile =
          percentile_among_means_of_five(kinematic.results().values(0, metric), paper.mean[metric]);
      errors.push_back({kErrors[metric], kUnits[metric], paper.mean[metric], ideal.mean, percentile});
      table.rows.push_back({paper.label, fmt::format("{} [{}]", kErrors[metric], kUnits[metric]),
                            milli(paper.mean[metric]), milli(paper.median[metric]), milli(ideal.mean),
                            milli(ideal.median), milli(rigid.mean), milli(rigid.median),
                            fmt::format("{:.0f}", percentile),
                            std::to_string(kinematic.results().failed(0) + bullet.results().failed(0))});
      figures.push_back(distribution(paper, metric, kinematic, bullet));
    }
    verdicts.push_back(replication_verdict(paper.label, errors));
    (std::ranges::all_of(errors, &Replication::agrees) ? report.findings : report.shortfalls)
        .push_back({"The paper's calibration", kHeading, verdicts.back()});
  }
  document.paragraph(fmt::format(
      "The paper's methods on the paper's motions and noise, over {} kinematic and {} Bullet trials each. "
      "The paper's figures come from five trials, so the percentile says how many of our means of five "
      "kinematic trials fall below its mean. From 5 to 95 counts as reproduced.",
      kKinematicTrials, kBulletTrials));
  document.table(table);
  document.paragraph(fmt::format("{}", fmt::join(verdicts, " ")));
  document.paragraph(floor_note(Scenario(ScenarioSource::load("horizontal"))));
  document.begin_fold("The errors' distributions");
  for (const Figure& figure : figures) document.figure(figure);
  document.end_fold();
}

/// The length of the position's part.
double length_of(const std::array<double, 7>& mount) { return std::hypot(mount[0], mount[1], mount[2]); }

double distance_between(const std::array<double, 7>& a, const std::array<double, 7>& b) {
  return length_of({a[0] - b[0], a[1] - b[1], a[2] - b[2]});
}

void add_table_three(Report& report) {
  constexpr int kTrials = 500;
  constexpr const char* kHeading = "Table III: the paper's real mount, simulated";
  Document& document = report.body;
  document.heading(kHeading);
  std::vector<std::array<double, 7>> centres;
  std::vector<std::array<double, 7>> spreads;
  Table table{"table-3",
              {"method", "source", "statistic", "x [m]", "y [m]", "z [m]", "angle [rad]", "axis x", "axis y",
               "axis z"}};
  for (const Published& paper : kPublished) {
    const Scenario scenario(
        ScenarioSource::load(paper.scenario).with(table_three_mount()).with({"physics=kinematic"}));
    const auto mounts = estimated_mounts(scenario, kReportSeed, kTrials);
    std::array<double, 7> centre{};
    std::array<double, 7> spread{};
    for (size_t i = 0; i < centre.size(); ++i) {
      std::vector<double> values(mounts.size());
      std::ranges::transform(mounts, values.begin(), [i](const auto& mount) { return mount[i]; });
      centre[i] = mean(values);
      spread[i] = standard_deviation(values);
    }
    const auto add_row = [&](const std::string& source, const char* statistic,
                             const std::array<double, 7>& values) {
      table.rows.push_back({paper.label, source, statistic});
      for (const double value : values) table.rows.back().push_back(fmt::format("{:.4f}", value));
    };
    const std::string ours = fmt::format("simulated, {} of {} solved", mounts.size(), kTrials);
    add_row("paper, real, 5 trials", "mean", paper.mount);
    add_row("paper, real, 5 trials", "std", paper.spread);
    add_row(ours, "mean", centre);
    add_row(ours, "std", spread);
    centres.push_back(centre);
    spreads.push_back(spread);
  }
  const double real_gap = distance_between(kPublished[0].mount, kPublished[1].mount);
  const double our_gap = distance_between(centres[0], centres[1]);
  const double chance = std::hypot(length_of(kPublished[0].spread), length_of(kPublished[1].spread));
  const bool unexplained = real_gap > our_gap + chance;
  const std::string gap = fmt::format(
      "On its real robot the paper's two methods differ by {} mm, and simulated by {} mm{}.",
      milli(real_gap, 0), milli(our_gap, 0),
      unexplained
          ? ". Its trials' spread does not cover that, which points to systematic errors that the model lacks"
          : "");
  if (unexplained) report.shortfalls.push_back({"The paper's real mount", kHeading, gap});
  document.paragraph(
      fmt::format("The paper measured this on a Pepper with a HoloLens, which a simulation cannot reproduce. "
                  "Our rows are "
                  "kinematic trials with Table I's noise, whose true mount is the paper's two-way result. "
                  "The two-way position "
                  "spreads by {} mm on the real robot, and by {} mm with Table I's noise. {}",
                  milli(length_of(kPublished[0].spread)), milli(length_of(spreads[0])), gap));
  document.begin_fold("The mounts, real and simulated");
  document.table(table);
  document.end_fold();
}

void add_figure_four(Document& document) {
  document.heading("Fig. 4: what each motion determines");
  document.paragraph(
      "Computed from noisy simulated readings, without the floor, by the test that 'calibrate' applies to "
      "recordings. "
      "The first three rows are the paper's. After one rotation alone, the two translations are known only "
      "once the "
      "missing angle is.");
  Table table{"figure-4", {"motion", "tx", "ty", "tz", "roll", "pitch", "yaw"}};
  for (const MotionConstraints& row : constraints_by_motion(kReportSeed)) {
    table.rows.push_back({row.motion});
    for (const bool constrained : row.constrained) table.rows.back().emplace_back(constrained ? "yes" : "");
  }
  document.table(table);
}

}  // namespace

void add_paper_calibration(Report& report) {
  add_table_two(report);
  add_table_three(report);
  add_figure_four(report.body);
}

}  // namespace plumbline
