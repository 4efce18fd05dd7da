#include <gmock/gmock.h>

#include "calibration/checks/rival_offsets.hpp"
#include "geometry/rotation.hpp"
#include "report/calibration_checks.hpp"
#include "support/synthetic.hpp"

namespace plumbline {
namespace {

using Score = CalibrationDiagnostics::OffsetScore;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using testing::SizeIs;

/// From -5 to 5 s, with a narrow valley down to each of these points.
std::vector<Score> curve_through(const std::vector<Score>& bottoms) {
  std::vector<Score> curve;
  for (int i = -250; i <= 250; ++i) {
    Score& score = curve.emplace_back(Score{0.02 * i, 1});
    for (const Score& bottom : bottoms)
      score.mismatch =
          std::min(score.mismatch, bottom.mismatch + 3 * std::abs(score.time_offset - bottom.time_offset));
  }
  return curve;
}

/// Many waves of unrelated frequencies.
PosePath irregular_path(Dice& dice) {
  std::vector<std::tuple<Vector3, double, double>> waves;
  for (int i = 0; i < 40; ++i)
    waves.push_back({dice.normal3(0.05), dice.uniform(0.5, 6), dice.uniform(0, 2 * M_PI)});
  return [waves](double time) {
    Vector3 turn = Vector3::Zero();
    for (const auto& [size, rate, phase] : waves) turn += size * std::sin(rate * time + phase);
    return Pose{rotation_exp(turn), Vector3(0, 0, 1)};
  };
}

std::string clock_section(const PosePath& path, Dice& dice) {
  const CalibrationSummary summary =
      calibrate(streams_along(dice, path, dice.pose(0.1), {.duration = 20, .time_offset = 0.1}),
                {.keep_diagnostics = true});
  Document document("");
  add_clock_search(document, summary.diagnostics, summary.calibration.value().time_offset);
  return document.markdown();
}

TEST(RivalOffsets, OnlyASeparateValleyOfLikeDepthIsARival) {
  EXPECT_FALSE(rival_offsets({}, 0));
  EXPECT_FALSE(rival_offsets(curve_through({}), 0));
  EXPECT_FALSE(rival_offsets(curve_through({{0, 0.02}, {2, 0.6}}), 0));
  EXPECT_FALSE(rival_offsets(curve_through({{0, 0.02}, {0.04, 0.03}}), 0.01));
  EXPECT_FALSE(rival_offsets(curve_through({{0, 0.02}, {5.02, 0}}), 0));
  const RivalOffsets found =
      rival_offsets(curve_through({{1, 0.05}, {-2, 0.2}, {3, 0.01}, {4.2, 0.1}}), 1.01).value();
  EXPECT_NEAR(found.own.mismatch, 0.05, 1e-9);
  ASSERT_THAT(found.rivals, SizeIs(3));
  EXPECT_NEAR(found.rivals[0].time_offset, 3, 1e-9);
  EXPECT_FALSE(found.period);
}

TEST(CalibrationReport, ExplainsARivalMinimumOnlyForAMotionThatRepeats) {
  Dice dice(3);
  const PosePath swinging = [](double time) {
    const double phase = 2 * M_PI * time / 3;
    return Pose{rotation_exp(Vector3(0, 0, 0.6 * std::sin(phase))) *
                    rotation_exp(Vector3(0, 0.2 * std::cos(phase), 0)),
                Vector3(0, 0, 1)};
  };
  EXPECT_THAT(clock_section(swinging, dice),
              AllOf(HasSubstr("rival minima"), HasSubstr("peaks every 1.50 s"), HasSubstr("--time-offset")));
  EXPECT_THAT(clock_section(irregular_path(dice), dice),
              AllOf(HasSubstr("Search for the clock offset"), Not(HasSubstr("rival"))));
}

TEST(CalibrationReport, ResidualStatisticsAreByAxisAndOfTheMovesKept) {
  std::vector<CalibrationDiagnostics::Residual> residuals;
  for (const double size : {1, 2, -6, 500}) {
    residuals.push_back({0,
                         1,
                         0.001 * std::abs(size),
                         kDegree * std::abs(size),
                         size > 100,
                         {0, 0.001 * size, 0},
                         {0, 0, kDegree * size}});
  }
  const Table table = residual_table(residuals);
  ASSERT_THAT(table.rows, SizeIs(8));
  EXPECT_THAT(table.rows[0], ElementsAre("Translation along x [mm]", "0.00", "0.00", "0.00", "0.00", "0.00"));
  EXPECT_THAT(table.rows[1],
              ElementsAre("Translation along y [mm]", "-1.00", "1.00", "3.70", "4.36", "6.00"));
  EXPECT_THAT(table.rows[6], ElementsAre("Rotation about z [deg]", "-1.00", "1.00", "3.70", "4.36", "6.00"));
  EXPECT_THAT(table.rows[7], ElementsAre("Rotation, length [deg]", "3.00", "2.00", "3.70", "2.65", "6.00"));
}

}  // namespace
}  // namespace plumbline
