#include "report/sweep_report.hpp"

#include <gmock/gmock.h>

#include <numeric>

#include "report/sweep_differences.hpp"
#include "report/sweep_figures.hpp"
#include "sweep/paired_differences.hpp"

namespace plumbline {
namespace {

using Style = Series::Style;
using testing::AllOf;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using testing::SizeIs;

constexpr size_t kCoverage = 3;  ///< The place of inside_95_region among the metrics.

SweepPlan plan_over(const std::vector<std::string>& varied, size_t trials) {
  std::vector<Axis> axes;
  for (const std::string& text : varied) axes.push_back(Axis::parse(Setting::parse(text)));
  return {ScenarioSource::load("two_way").with({"physics=kinematic"}), axes, trials, 1};
}

/// Rows with these values of one metric. NaN is a failed trial.
SweepResults results_with(const SweepPlan& plan, const std::vector<double>& values, size_t metric = 0) {
  SweepResults results(plan);
  for (const double value : values) {
    Outcome outcome{std::vector<double>(plan.metrics().size(), NAN), "why"};
    outcome.metrics[metric] = value;
    if (std::isnan(value)) outcome.metrics.clear();
    results.append(outcome);
  }
  return results;
}

std::vector<Series> drawn_as(const Figure& figure, Style style) {
  std::vector<Series> found = figure.series;
  std::erase_if(found, [&](const Series& series) { return series.style != style || series.x.empty(); });
  return found;
}

Figure first_figure(const SweepResults& results) {
  return figure_against_axis(results, 0, metric_groups(results.plan())[0]);
}

TEST(SweepReport, QuantitiesAreInWordsAndHandyUnits) {
  EXPECT_EQ(named_quantity("rms_drift_m", std::vector{0.004, 0.3}).label(), "RMS drift [mm]");
  EXPECT_EQ(named_quantity("time_s", std::vector{40.0}).amount(40), "40 s");
  EXPECT_EQ(named_quantity("x_axis_error_rad", {}).amount(M_PI), "180 deg");
  EXPECT_EQ(named_quantity("collisions", {}).label(), "Collisions");
  const SweepPlan plan = plan_over({"noise.joint_lag=0,0.05,0.05001", "head_height=0.9,1.2"}, 1);
  EXPECT_EQ(cell_words(plan, 5), "joint lag (noise) = 50.01 ms, head height = 1.2 m");
}

TEST(SweepReport, ACurveHasItsIntervalItsP95AndItsFailures) {
  const SweepPlan plan = plan_over({"noise.device_position=0.004,0.002"}, 3);
  const Figure figure = first_figure(results_with(plan, {0.02, NAN, 0.04, 0.001, 0.002, 0.003}));
  EXPECT_EQ(figure.x_label, "Device position (noise) [mm]");
  EXPECT_EQ(figure.y_label, "Position error [mm]");
  EXPECT_THAT(figure.note, HasSubstr("1 of 6"));
  const Series mean = drawn_as(figure, Style::kMarkedLine).at(0);
  EXPECT_THAT(mean.x, ElementsAre(2, 4));
  EXPECT_THAT(mean.y, ElementsAre(DoubleNear(2, 1e-9), DoubleNear(30, 1e-9)));
  EXPECT_NEAR(mean.margin[0], 4.303 / std::sqrt(3), 0.001);
  EXPECT_THAT(drawn_as(figure, Style::kOpenMarkedLine).at(0).y,
              ElementsAre(DoubleNear(2.9, 1e-9), DoubleNear(39, 1e-9)));
}

TEST(SweepReport, ABoundHasItsCurvesColourUnlessItIsShared) {
  const SweepPlan own = plan_over({"motion.scale=0.5,1", "noise.device_position=0.002,0.004"}, 1);
  const Figure figure = first_figure(results_with(own, {1, 2, 3, 4}));
  const std::vector<Series> bounds = drawn_as(figure, Style::kDashed);
  ASSERT_THAT(bounds, SizeIs(2));
  for (const size_t i : {0, 1}) EXPECT_EQ(bounds[i].color, drawn_as(figure, Style::kMarkedLine).at(i).color);
  const SweepPlan shared = plan_over({"motion.scale=0.5,1", "method=paper,best"}, 1);
  const Figure flattened = first_figure(results_with(shared, {500, 2, 300, 1}));
  EXPECT_THAT(drawn_as(flattened, Style::kDashed),
              ElementsAre(testing::Field(&Series::color, Color::kBlack)));
  EXPECT_TRUE(flattened.log_y);
  EXPECT_FALSE(figure.log_y);
}

TEST(SweepReport, AHeatMapRisesAlongBothAxes) {
  const SweepPlan plan = plan_over({"motion.scale=1,0.5", "noise.device_position=0.002,0.004"}, 1);
  const Figure figure = heat_map(results_with(plan, {0.001, 0.002, 0.003, 0.004}), 0, 1, 0);
  EXPECT_THAT(figure.x_categories, ElementsAre("0.5", "1"));
  EXPECT_THAT(figure.raster->values, ElementsAre(3, 1, 4, 2));
}

TEST(SweepReport, AFigureHoldsOtherKeysWhereTrialsSucceededAndNamesHiddenCurves) {
  const SweepPlan plan =
      plan_over({"noise.device_position=0.002,0.004", "motion.scale=0,1", "method=paper,best"}, 1);
  const Figure figure = first_figure(results_with(plan, {NAN, NAN, 1, 1, NAN, NAN, 2, 2}));
  EXPECT_THAT(drawn_as(figure, Style::kMarkedLine).at(1).y, ElementsAre(1, 2));
  EXPECT_EQ(figure.note, "1 trial each, with scale (motion) = 1. Hidden under best: paper.");
}

TEST(SweepReport, AHistogramCountsEveryTrialOnALogAxisToo) {
  const SweepPlan plan = plan_over({"method=paper,best"}, 3);
  const Figure figure =
      distribution_figure(results_with(plan, {0.3, 0.5, 0.7, 0, 0.001, 0.002}), metric_groups(plan)[0]);
  EXPECT_TRUE(figure.log_x);
  ASSERT_THAT(figure.series, SizeIs(2));
  // The outline has each bin's share twice.
  for (const Series& outline : figure.series)
    EXPECT_NEAR(std::accumulate(outline.y.begin(), outline.y.end(), 0.0), 200, 1e-9);
}

TEST(SweepReport, OneTrialHasNoInterval) {
  const SweepPlan plan = plan_over({"method=paper,best"}, 1);
  const SweepResults results = results_with(plan, {0.004, 0.002});
  EXPECT_THAT(summary_table(results, 9).rows[0],
              ElementsAre("paper", "position_error_m", "0.004", "none", "0.004", "0.004", "0.004", "0"));
  EXPECT_THAT(statistics_table(results).rows[0], ElementsAre("paper", "Position error [mm]", "4", "0"));
  EXPECT_THAT(gnuplot_script(first_figure(results)),
              AllOf(Not(HasSubstr("yerrorbars")), Not(HasSubstr("p95")), Not(HasSubstr("95 %"))));
  EXPECT_THAT(differences_text(results), HasSubstr("one pair cannot tell"));
}

TEST(SweepReport, MoreSuccessesAreBetterAndTheirIntervalIsWilsons) {
  const SweepPlan plan = plan_over({"method=paper,best"}, 10);
  std::vector<double> inside(20, 1.0);
  std::fill_n(inside.begin(), 8, 0.0);
  const SweepResults results = results_with(plan, inside, kCoverage);
  EXPECT_THAT(differences_text(results),
              AllOf(HasSubstr("best succeeds more often"), Not(HasSubstr("lower"))));
  EXPECT_NEAR(mean_interval(results, 0, kCoverage).low, 0.0567, 1e-4);
  EXPECT_NEAR(mean_interval(results, 0, kCoverage).high, 0.5098, 1e-4);
  EXPECT_NEAR(mean_interval(results, 1, kCoverage).low, 0.7225, 1e-4);
  EXPECT_EQ(mean_interval(results, 1, kCoverage).high, 1);
}

TEST(SweepReport, WithEveryTrialFailedItDrawsNothingAndSaysWhy) {
  const SweepPlan plan = plan_over({"motion.scale=0.5,1"}, 1);
  EXPECT_THAT(sweep_report(results_with(plan, {NAN, NAN}), "").html(),
              AllOf(HasSubstr("2 of 2 trials failed"), HasSubstr("plumbline run"), Not(HasSubstr("<svg"))));
}

}  // namespace
}  // namespace plumbline
