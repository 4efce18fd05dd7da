#include "engine/estimators.hpp"
#include "engine/recorded_run.hpp"
#include "report/reproduce/reproduce.hpp"
#include "report/sweep_figures.hpp"
#include "support/matchers.hpp"

namespace plumbline {
namespace {

/// Says that the foot is at the map's origin, wherever it is.
class AtOrigin : public Corrector {
  std::optional<FootEstimate> estimate(double /*time*/) override { return FootEstimate{}; }
};

/// Says that the device sits at the head's origin.
class NoMount : public Calibrator {
  [[nodiscard]] CalibrationSummary solve(const CalibrationData& /*data*/,
                                         CalibrationOptions /*options*/) const override {
    return {Calibration{}};
  }
};

class Seams : public testing::Test {
 protected:
  Seams() {
    corrections().add({"origin", "at the origin",
                       [](const CorrectorSetup& /*setup*/) { return std::make_unique<AtOrigin>(); }});
    calibration_methods().add({"no_mount", std::make_shared<NoMount>()});
  }
  ~Seams() override {
    corrections().remove("origin");
    calibration_methods().remove("no_mount");
  }
};

TEST_F(Seams, AnAddedCorrectionIsScoredAndDrawnWhileBestStillLeads) {
  const Study study("head_shake", {"physics=kinematic", "duration=4"}, 1);
  EXPECT_NEAR(study.summary("max_drift_origin_m").max, std::hypot(1.5, 0.7), 1e-9);
  EXPECT_LT(study.summary("lag_error_s").max, 0.01);
  EXPECT_EQ(study.summary("lag_error_s").count, 1);
  const SweepPlan& plan = study.results().plan();
  const MetricGroup drift = metric_groups(plan)[0];
  EXPECT_THAT(drift.metrics, SizeIs(6));
  EXPECT_EQ(plan.metric_names()[drift.lead], "max_drift_best_m");
  EXPECT_EQ(std::ranges::count_if(
                drift.metrics,
                [&](size_t i) { return plan.metrics()[i].color == color_of(corrections().at("origin")); }),
            1);
  const RecordedRun run = record_run(*plan.cells()[0].scenario, {});
  EXPECT_THAT(run.trace.of("Drift", "at the origin"), SizeIs(400));
  EXPECT_EQ(std::ranges::count(run.scene.marks, "at the origin", &Mark::label), 1);
}

TEST_F(Seams, AnAddedMethodIsAValueOfTheKey) {
  const Study study("two_way", {"physics=kinematic"}, 2, {"method=no_mount,best"});
  EXPECT_NEAR(study.summary("position_error_m", 0).mean, 0.12 * std::sqrt(3), 1e-12);
  EXPECT_LT(study.summary("position_error_m", 1).mean, 0.02);
  EXPECT_THAT(input_error([] { calibration_methods().add({"best"}); }), HasSubstr("already"));
  EXPECT_THAT(input_error([] { Localizer({}, {}, "orign"); }), HasSubstr("best, origin"));
}

TEST(Motion, StopsAndWavesTakeAnyListOfJoints) {
  const auto metrics = [](const char* scenario, const std::vector<std::string>& settings) {
    return run_trial(
               Scenario(ScenarioSource::load(scenario).with(settings).with({"physics=kinematic"})).setup(),
               {})
        .metrics;
  };
  EXPECT_EQ(metrics("two_way", {"motion.joints=head_pitch,head_yaw",
                                "motion.positions=0,0,0,0.3,0,0.6,0.3,0.6,0.6,0.6"}),
            metrics("two_way", {}));
  EXPECT_LT(metrics("two_way", {"motion.joints=hip_roll,hip_pitch,head_yaw",
                                "motion.positions=0,0,0, 0.4,0,1, 0,0.5,-1, -0.4,-0.5,0"})
                .at(0),
            0.01);
  EXPECT_EQ(
      metrics("head_shake", {"head_yaw.amplitude=0", "waves.joints=head_yaw,head_pitch", "waves.mean=0,-0.13",
                             "waves.amplitude=0.8,0.55", "waves.frequency=0.45,0.7"}),
      metrics("head_shake", {}));
  EXPECT_THAT(input_error([&] { metrics("head_shake", {"waves.joints=head_yaw"}); }),
              HasSubstr("one value for each"));
  EXPECT_THAT(input_error([&] { metrics("two_way", {"motion.joints=head_yaw,head_yaw"}); }),
              HasSubstr("twice"));
}

}  // namespace

}  // namespace plumbline
