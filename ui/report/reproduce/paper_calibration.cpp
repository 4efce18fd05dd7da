#include <fmt/format.h>

#include "experiments/calibration/paper_comparison.hpp"
#include "geometry/statistics.hpp"
#include "report/palette.hpp"
#include "reproduce.hpp"

namespace plumbline {
namespace {

constexpr size_t kKinematicTrials = 5000;
constexpr size_t kBulletTrials = 200;
constexpr std::array kErrors{"position [mm]", "x axis [mrad]", "y axis [mrad]"};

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
      .x_label = fmt::format("error of {}", kErrors[metric]),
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

void add_table_two(Document& document) {
  document.heading("Table II: calibration error in simulation");
  Table table{"table-2",
              {"method", "error", "paper mean", "paper median", "kinematic mean", "kinematic median",
               "Bullet mean", "Bullet median", "paper's percentile", "failed"}};
  std::vector<Figure> figures;
  for (const Published& paper : kPublished) {
    const Study kinematic(paper.scenario, {"physics=kinematic"}, kKinematicTrials);
    const Study bullet(paper.scenario, {"physics=bullet"}, kBulletTrials);
    for (size_t metric = 0; metric < kErrors.size(); ++metric) {
      const MetricSummary ideal = kinematic.results().summary(0, metric);
      const MetricSummary rigid = bullet.results().summary(0, metric);
      const double percentile =
          percentile_among_means_of_five(kinematic.results().values(0, metric), paper.mean[metric]);
      table.rows.push_back({paper.label, kErrors[metric], milli(paper.mean[metric]),
                            milli(paper.median[metric]), milli(ideal.mean), milli(ideal.median),
                            milli(rigid.mean), milli(rigid.median), fmt::format("{:.0f}", percentile),
                            std::to_string(kinematic.results().failed(0) + bullet.results().failed(0))});
      figures.push_back(distribution(paper, metric, kinematic, bullet));
    }
  }
  document.paragraph(fmt::format(
      "The paper's methods on the paper's motions and noise, over {} kinematic and {} Bullet trials each. "
      "The paper's figures come from five trials, so the percentile says how many of our means of five "
      "kinematic trials fall below its mean.",
      kKinematicTrials, kBulletTrials));
  document.table(table);
  document.paragraph(
      "For two-way rotation our errors are smaller than the paper's, by about as much as five trials vary. "
      "The paper "
      "does not give the order of its four moves, and other orders give larger errors.");
  document.paragraph(
      "For horizontal movement we do not reproduce the paper. Its position error is lower than nearly all of "
      "our means "
      "of five: the height rests on five floor readings of 20 mm each, which alone leave 7 mm on average, so "
      "the paper "
      "was lucky or read the floor more often. Its x axis error is higher than nearly all of ours; the paper "
      "does not "
      "say enough about its simulator to tell why. No noise level was adjusted to close either gap.");
  for (const Figure& figure : figures) document.figure(figure);
}

void add_table_three(Document& document) {
  constexpr int kTrials = 500;
  document.heading("Table III: the paper's real mount, simulated");
  document.paragraph(
      "The paper measured this on a Pepper with a HoloLens, which a simulation cannot reproduce. Our rows "
      "are simulated: "
      "kinematic trials with Table I's noise, whose true mount is the paper's two-way result. The real "
      "two-way spread is "
      "far smaller than ours, so that device was quieter than Table I. Yet the paper's two methods differ by "
      "22 mm, more "
      "than either's spread, which points to systematic errors that the model lacks.");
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
  }
  document.table(table);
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

void add_paper_calibration(Document& document) {
  add_table_two(document);
  add_table_three(document);
  add_figure_four(document);
}

}  // namespace plumbline
