#include <fmt/format.h>

#include "experiments/building.hpp"
#include "experiments/calibration/mount_score.hpp"
#include "io/maps/map_file.hpp"
#include "report/reproduce/verdicts.hpp"
#include "report/run_report.hpp"
#include "report/scene_figure.hpp"
#include "report/signal_figures.hpp"
#include "support/matchers.hpp"

namespace plumbline {
namespace {

using testing::ElementsAre;

/// Noisy waves of these heights, over 20 s.
Figure waves(std::initializer_list<double> heights, bool with_sign) {
  Figure figure;
  for (const double height : heights) {
    Series& series = figure.series.emplace_back(Series{fmt::format("{}", height)});
    for (int tick = 1; tick <= 2000; ++tick)
      series.add(tick / 100.0, height * (with_sign ? std::sin(tick) : std::abs(std::sin(tick))));
  }
  return figure;
}

TEST(RunCurves, SmallOnesGetALogAxisAndKeepTheirPeaks) {
  const std::vector<Figure> forms = readable_forms(waves({0.6, 0.01, 0.004}, false));
  ASSERT_THAT(forms, SizeIs(1));
  EXPECT_TRUE(forms[0].log_y);
  EXPECT_THAT(forms[0].note, HasSubstr("0.5 s"));
  EXPECT_THAT(forms[0].series[2].y, AllOf(SizeIs(40), testing::Each(testing::DoubleNear(0.004, 1e-4))));
  EXPECT_FALSE(readable_forms(waves({0.6, 0.3}, false)).at(0).log_y);
}

TEST(RunCurves, SignedOnesGetASecondFigureOnlyIfTwoAreFlat) {
  const std::vector<Figure> forms = readable_forms(waves({0.6, 0.01, 0.004}, true));
  ASSERT_THAT(forms, SizeIs(2));
  EXPECT_TRUE(!forms[0].log_y && forms[1].log_y);
  EXPECT_THAT(readable_forms(waves({0.6, 0.3, 0.004}, true)), SizeIs(1));
}

TEST(RunCurves, AWideFirstBoundGetsASecondFigureWithoutIt) {
  Figure figure = waves({1, 2}, true);
  figure.series[1].style = Series::Style::kDashed;
  EXPECT_THAT(readable_forms(figure), SizeIs(1));
  figure.series[1].y[99] = 50;
  const std::vector<Figure> forms = readable_forms(figure);
  ASSERT_THAT(forms, SizeIs(2));
  EXPECT_DOUBLE_EQ(forms[1].series[0].x.front(), 1.01);
}

TEST(RunReport, PutsMethodsInRowsAndSaysFromWhenErrorsCount) {
  const Scenario scenario(ScenarioSource::load("loose_mount").with({"physics=kinematic", "duration=4"}));
  EXPECT_THAT(run_report(scenario, {1, 0}, record_run(scenario, {1, 0}, Recording::kEndOnly)).markdown(),
              AllOf(HasSubstr("| method | Max drift [mm] |"), HasSubstr("\n| head pivot | "),
                    HasSubstr("from second 3")));
}

TEST(RunCurves, OneThatIsCoveredIsNamedWithItsCover) {
  const Figure figure = readable_forms(waves({0.5, 0.5001, 0.3}, true)).at(0);
  ASSERT_THAT(figure.series, SizeIs(2));
  EXPECT_EQ(figure.series[0].name, "0.5001 = 0.5");
}

TEST(MapFigure, GreyIsUnknownAndNothingElse) {
  const OccupancyGrid map{{2, 2, 1, {0, 0, 100, -1}}};
  const OccupancyGrid world{{2, 2, 1, {0, 100, 100, 0}}};
  const auto path =
      std::make_shared<Layer>(Layer{"path", Layer::Kind::kPath, Color::kGrey, {}, {{0.5, 0.5, 0}}});
  const Figure figure = scene_figure(
      {.layers = {map_layer("plan", map, Color::kBlack), map_layer("world", world, Color::kGrey), path}}, "");
  const std::vector<double>& shades = figure.raster->values;
  const int columns = figure.raster->columns;
  EXPECT_THAT(
      (std::array{shades.front(), shades[columns - 1], shades[shades.size() - columns], shades.back()}),
      ElementsAre(1, 1, 0.1, 0.8));
  EXPECT_THAT(figure.raster->shades, testing::Contains(testing::Pair("unknown", 0.8)));
  EXPECT_EQ(figure.series[0].name, "in the world, not on the plan");
  EXPECT_THAT(figure.series[0].x, ElementsAre(1.5));
  for (const Series& series : figure.series) EXPECT_NE(series.color, Color::kGrey);
}

TEST(RunReport, ShowsACalibrationBesideTheTruth) {
  for (const auto& [name, setting] : {std::pair("two_way", "physics=kinematic"), {"stream", "duration=15"}}) {
    const Scenario scenario(ScenarioSource::load(name).with({setting, "device.translation=0.05,-0.02,0.1"}));
    const RecordedRun run = record_run(scenario, {1, 0}, Recording::kEndOnly);
    const std::vector<Estimate> estimates = estimates_among(run.recordings);
    ASSERT_THAT(estimates, SizeIs(name == std::string("stream") ? 7 : 6));
    EXPECT_DOUBLE_EQ(estimates[1].truth, -0.02);
    EXPECT_NEAR(estimates[1].value - estimates[1].truth, estimates[1].error, 1e-12);
    EXPECT_NEAR(std::hypot(estimates[0].error, estimates[1].error, estimates[2].error),
                run.outcome.metrics[0], 1e-12);
    EXPECT_THAT(run_report(scenario, {1, 0}, run).markdown(),
                AllOf(HasSubstr(fmt::format("| position y [mm] | -20.00 | {:.2f} | {:.2f} | ± {:.2f} |",
                                            1000 * estimates[1].value, 1000 * estimates[1].error,
                                            1960 * estimates[1].sigma)),
                      HasSubstr("robot.svg")));
  }
}

TEST(RunReport, GivesAHeldAxisNoEstimateAndAHalfTurnTheTruthsAxis) {
  Calibration calibration{.head_from_device = {rotation_exp({0, 0, kPi + 0.01}), {0.1, 0, 0}}};
  calibration.unobservable.emplace_back().direction = Vector3::UnitZ();
  calibration.unobservable[0].kind = MountDirection::Kind::kTranslation;
  const auto estimates = estimates_among({estimates_file(
      mount_estimates({.calibration = calibration}, {rotation_exp({0, 0, kPi - 0.01}), {0.1, 0, 0.3}}))});
  ASSERT_THAT(estimates, SizeIs(6));
  EXPECT_TRUE(std::isnan(estimates[2].value) && std::isnan(estimates[0].sigma));
  EXPECT_NEAR(estimates[5].value, kPi + 0.01, 1e-9);
  EXPECT_NEAR(estimates[5].error, 0.02, 1e-9);
}

TEST(RunReport, NavigateStatesItsConditionsAndDrawsTheRobot) {
  const Workspace here;
  OccupancyGrid room{{60, 40, 0.05, std::vector<std::int8_t>(2400, 0)}};
  room.for_all_cells([&](CellIndex cell) {
    if (cell.column % 59 == 0 || cell.row % 39 == 0) room[cell] = OccupancyGrid::kOccupied;
  });
  write_files(here.path(), map_files(room, "room"));
  ASSERT_TRUE(ends_with(here.shell("plumbline navigate room.yaml --start 1,1,0 --goal 1.6,1 --out out"), 0));
  EXPECT_THAT(here.read("out/report.html"),
              HasSubstr("told its exact start, and its floor plan equals the world"));
  EXPECT_THAT(here.read("out/run.svg"), AllOf(HasSubstr("robot at the end"), HasSubstr("unknown")));
  write_files(here.path(), map_files(room, "real"));
  const Scenario rough(ScenarioSource::load("corridor")
                           .with({"plan=" + here.path("room.yaml").string(),
                                  "world=" + here.path("real.yaml").string(), "start=1,1,0"}));
  EXPECT_THAT(trip_conditions(rough), AllOf(HasSubstr("0.3 m and 10 degrees off"), HasSubstr("another map")));
  EXPECT_EQ(trip_conditions(Scenario(ScenarioSource::load("two_way"))), "");
}

TEST(RunReport, SlamDrawsItsMapAndKeepsItWithoutGnuplot) {
  const Workspace here;
  std::string log;
  for (int scan = 0; scan < 5; ++scan) {
    log += "FLASER 181";
    for (int beam = 0; beam < 181; ++beam) log += " 2";
    log += fmt::format(" 0 0 {0} 0 0 {0} {1} host {1}\n", 0.3 * scan, scan + 1);
  }
  here.write("log.clf", log);
  ASSERT_TRUE(ends_with(here.shell("plumbline slam log.clf --particles 2 --out out"), 0));
  EXPECT_THAT(here.read("out/map.svg"), AllOf(HasSubstr("unknown"), HasSubstr("robot at the end")));
  EXPECT_THAT(here.read("out/report.html"), HasSubstr("mapped 5 scans"));
  EXPECT_TRUE(ends_with(
      here.shell("program=$(command -v plumbline); PATH= \"$program\" slam log.clf --particles 2 --out bare"),
      0, {"no report", "Install gnuplot"}));
  EXPECT_EQ(here.read("bare/map.pgm"), here.read("out/map.pgm"));
}

TEST(Document, ContentsLinkToTheHeadingsInBothForms) {
  Document sections("");
  sections.heading("Fig. 8: the paper's <claim>");
  Document document("Title");
  document.contents(sections);
  document.append(sections);
  EXPECT_THAT(document.html(),
              AllOf(HasSubstr("href=\"#fig-8-the-papers-claim\""),
                    HasSubstr("<h2 id=\"fig-8-the-papers-claim\">"), Not(HasSubstr("<claim>"))));
  EXPECT_THAT(document.markdown(), AllOf(HasSubstr("](#fig-8-the-papers-claim)"), HasSubstr("\n## Fig. 8")));
}

TEST(Verdicts, FollowTheFigures) {
  const MetricSummary drift{.count = 100, .mean = 0.09, .deviation = 0.01, .max = 0.11, .min = 0.07};
  EXPECT_FALSE(Claim{0.1}.holds(drift));
  EXPECT_TRUE(Claim{0.12}.holds(drift));
  EXPECT_FALSE((Claim{0.08, false}.holds(drift)));
  EXPECT_FALSE(Claim{0.1}.holds({}));
  EXPECT_EQ(compared(drift, {.count = 100, .mean = 0.091}), "no different");
  EXPECT_EQ(compared(drift, {.count = 100, .mean = 0.1}), "lower");
  EXPECT_EQ(compared(drift, {.count = 100, .mean = 0.08}), "higher");
  std::vector<Replication> errors{{"position", "mm", 0.006, 0.007, 30}, {"x axis", "mrad", 0.008, 0.005, 90}};
  EXPECT_THAT(replication_verdict("it", errors), HasSubstr("we reproduce"));
  errors[1].percentile = 97;
  EXPECT_THAT(replication_verdict("it", errors),
              AllOf(HasSubstr("do not reproduce"), HasSubstr("x axis 5.0 mrad against its 8.0"),
                    Not(HasSubstr("position"))));
}

}  // namespace
}  // namespace plumbline
