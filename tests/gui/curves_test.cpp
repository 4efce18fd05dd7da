#include "engine/scenario.hpp"
#include "engine/shipped.hpp"
#include "support/matchers.hpp"

#ifdef PLUMBLINE_WITH_GUI
#include "gui/curves.hpp"

namespace plumbline {
namespace {

using testing::DoubleNear;
using testing::Pointwise;
using testing::StartsWith;

/// Signals a, b, ... of one panel, at 100 Hz, recorded as the window does.
RunHistory history_of(int ticks, const std::vector<std::function<double(int)>>& values) {
  RunHistory history;
  for (int tick = 0; tick < ticks; ++tick) {
    std::vector<Signal> signals;
    for (const auto& value : values)
      signals.push_back({"panel", std::string(1, 'a' + signals.size()), value(tick)});
    if (history.wants(tick))
      history.add(tick / 100.0, {}, signals);
    else
      history.pass(signals);
  }
  return history;
}

TEST(Curves, ALongRunsHistoryStaysBoundedAndKeepsEveryPeak) {
  // Among them are a tick that is dropped later, the last before a thinning, and one never recorded.
  for (const int peak : {101, 5999, 6000, 30'001}) {
    const RunHistory history = history_of(40'000, {[&](int tick) {
                                            return tick == peak ? 7 : tick == peak + 2 ? -3 : 0;
                                          }});
    EXPECT_LE(history.snapshots().size(), RunHistory::kMostSnapshots);
    for (const double time : {0.0, 123.4, 399.0})
      EXPECT_NEAR(history.snapshots()[history.index_at(time)].time, time, 0.1);
    const std::vector<Curve> curves = curves_of(history, "panel", false);
    const std::vector<CurvePoint> points = thinned(curves[0].samples, 2);
    EXPECT_LE(points.size(), 400);
    const auto [lowest, highest] = std::ranges::minmax(points, {}, &CurvePoint::value);
    EXPECT_EQ(highest.value, 7);
    EXPECT_EQ(lowest.value, -3);
    EXPECT_NEAR(highest.time, peak / 100.0, 0.1);
    EXPECT_THAT(curves_csv(curves, {0, 400}, "m"),
                AllOf(StartsWith("time [s],a [m],a least [m],a most [m]\n"), HasSubstr(",7\n")));
  }
}

TEST(Curves, AnAxisIsLogarithmicOnlyWhereACurveWouldBeFlattened) {
  const auto needs = [](const std::vector<std::function<double(int)>>& values) {
    return needs_logarithm(curves_of(history_of(100, values), "panel", false));
  };
  const auto level = [](double value) { return [value](int) { return value; }; };
  EXPECT_TRUE(needs({level(0.6), level(0.003)}));
  EXPECT_TRUE(needs({[](int tick) { return tick < 10 ? -500 : 2; }}));
  EXPECT_FALSE(needs({level(0.6), level(0.2)}));
  EXPECT_FALSE(needs({level(0.6), level(0), level(NAN)}));
  EXPECT_FALSE(needs({[](int tick) { return std::sin(tick); }, level(1e-4)}));
}

TEST(Curves, TicksAreRoundAndApart) {
  const auto are = [](const std::vector<double>& values) { return Pointwise(DoubleNear(1e-12), values); };
  EXPECT_THAT((PlotAxis{{0, 0.7}}.ticks(0.2)), are({0, 0.2, 0.4, 0.6}));
  EXPECT_THAT((PlotAxis{{5e-4, 2}, PlotAxis::Scale::kLog}.ticks(0.15)), are({1e-3, 1e-2, 0.1, 1}));
  EXPECT_THAT((PlotAxis{{1.5, 30}, PlotAxis::Scale::kLog}.ticks(0.15)), are({2, 5, 10, 20}));
  EXPECT_THAT((PlotAxis{{-20, 200}, PlotAxis::Scale::kSignedLog}.ticks(0.1)), are({-10, -1, 0, 1, 10, 100}));
}

TEST(Curves, EveryScenariosStoryNamesWhatItHas) {
  std::map<std::string, std::string> openings;
  for (const std::string& name : kScenarios.names()) {
    const Scenario scenario(ScenarioSource::load(name));
    const Story story = scenario.setup().story();
    const auto panels = panels_by_story(scenario.setup().start({})->signals(), story);
    for (size_t i = 0; i < story.panels.size(); ++i) EXPECT_THAT(panels.at(i), StartsWith(story.panels[i]));
    const std::vector<std::string> metrics = scenario.setup().metric_names();
    const std::string metric = story.metric.empty() ? metrics[0] : story.metric;
    EXPECT_THAT(metrics, testing::Contains(metric));
    openings[name] = panels[0] + " " + metric;
  }
  EXPECT_EQ(openings["head_shake"], "Drift [m] max_drift_best_m");
  EXPECT_THAT(openings["loose_mount"], StartsWith("Mount slip"));
  EXPECT_THAT(openings["two_way"], AllOf(StartsWith("Position error"), HasSubstr("position_error_m")));
  EXPECT_EQ(openings["corridor"], "Localization error [m] localization_rms_m");
}

}  // namespace
}  // namespace plumbline
#endif
