#include <fmt/format.h>

#include <algorithm>

#include "geometry/rotation.hpp"
#include "support/matchers.hpp"
#include "support/synthetic.hpp"

// The method `best` on poses at rest, in the orders and with the errors that real lists have.

namespace plumbline {
namespace {

void add_row(CalibrationData& data, const Pose& world_from_head, const Pose& map_from_device) {
  const auto time = static_cast<double>(data.world_from_head.size());
  data.world_from_head.push_back({time, world_from_head});
  data.map_from_device.push_back({time, map_from_device});
}

CalibrationData shuffled(Dice& dice, CalibrationData data) {
  for (size_t i = data.world_from_head.size(); i > 1; --i) {
    const auto other = static_cast<size_t>(dice.uniform(0, static_cast<double>(i)));
    std::swap(data.world_from_head[i - 1].pose, data.world_from_head[other].pose);
    std::swap(data.map_from_device[i - 1].pose, data.map_from_device[other].pose);
  }
  return data;
}

/// Steps of about a degree, with noise that is a third of a step.
CalibrationData slow_sweep(Dice& dice, const Pose& mount, double drift = 0) {
  Pose map_from_world = dice.pose(1);
  const Vector3 phase = dice.normal3(3);
  CalibrationData data;
  for (int i = 0; i < 80; ++i) {
    const Vector3 angle = phase + i * Vector3(0.04, 0.055, 0.07);
    const Pose head{rotation_exp(0.35 * angle.array().sin()), 0.15 * (1.2 * angle).array().cos()};
    const Pose seen = dice.disturbed(map_from_world * head * mount, drift, drift);
    map_from_world = seen * (head * mount).inverse();
    add_row(data, head, dice.disturbed(seen, 0.002, 0.005));
  }
  return data;
}

/// A four-axis arm's raster. `sag` bends its positions smoothly, as errors of its geometry do.
CalibrationData four_axis_grid(Dice& dice, const Pose& mount, double sag = 0) {
  const Pose map_from_world = dice.pose(1);
  CalibrationData data;
  for (int layer = 0; layer < 2; ++layer) {
    for (int ring = 0; ring < 5; ++ring) {
      for (int step = 0; step < 12; ++step) {
        const Quaternion yaw = rotation_exp({0, 0, 0.04 * (ring % 2 == 0 ? step : 11 - step)});
        const Pose head{yaw, yaw * Vector3(0.3 + 0.02 * ring, 0, 0.04 * layer)};
        const Pose bent{yaw, head.translation + sag * Vector3((12 * head.translation).array().sin())};
        add_row(data, head, dice.disturbed(map_from_world * bent * mount, 0.0005, 0.004));
      }
    }
  }
  return data;
}

struct BoardRecipe {
  int poses = 15;
  bool camera_fixed = false;
  double board_size = 1;  ///< As the camera's software takes it, over the true one.
  double spread = 0.06;   ///< m, of the distance, and half of it for the aim.
  Vector3 shift_sigma{0.0002, 0.0002, 0.001};
  Vector3 turn_sigma{0.004, 0.004, 0.001};
};

/// A camera and a board half a metre apart, with the errors of a pose from the board's corners.
CalibrationData board_views(Dice& dice, const Pose& mount, const BoardRecipe& recipe) {
  const Pose world_from_map = dice.pose(0.5);
  CalibrationData data;
  for (int i = 0; i < recipe.poses; ++i) {
    const Pose camera_from_board{
        rotation_exp({dice.normal(0.3), dice.normal(0.3), dice.normal(0.5)}) * rotation_exp({kPi, 0, 0}),
        Vector3(0, 0, 0.5) + dice.normal3(recipe.spread).cwiseProduct(Vector3(0.5, 0.5, 1))};
    const Pose seen{
        rotation_exp(dice.normal3(1).cwiseProduct(recipe.turn_sigma)) * camera_from_board.rotation,
        recipe.board_size * camera_from_board.translation + dice.normal3(1).cwiseProduct(recipe.shift_sigma)};
    const auto as_device = [&](const Pose& pose) { return recipe.camera_fixed ? pose : pose.inverse(); };
    add_row(data, world_from_map * as_device(camera_from_board) * mount.inverse(), as_device(seen));
  }
  return data;
}

/// The share of the six 95 % intervals that hold the truth.
double covered(const Calibration& calibration, const Pose& truth) {
  Vector6 error;
  error << truth.translation - calibration.head_from_device.translation,
      rotation_log(truth.rotation * calibration.head_from_device.rotation.conjugate());
  return (error.array().abs() < 1.96 * calibration.covariance.diagonal().array().sqrt())
      .cast<double>()
      .mean();
}

int warnings_with(const Calibration& calibration, const std::string& words) {
  return static_cast<int>(std::ranges::count_if(calibration.warnings, [&](const std::string& warning) {
    return warning.find(words) != std::string::npos;
  }));
}

TEST(AtRest, TheOrderOfTheRowsDoesNotMatter) {
  Dice dice(1);
  for (int trial = 0; trial < 120; ++trial) {
    const Pose mount = dice.pose(0.1);
    const int poses = 4 + trial / 4;
    CalibrationData data = trial % 4 == 0   ? slow_sweep(dice, mount)
                           : trial % 4 == 1 ? four_axis_grid(dice, mount, trial % 8 == 1 ? 0 : 0.002)
                           : trial % 4 == 2 ? board_views(dice, mount, {.poses = poses})
                                            : poses_at_rest(dice, mount, poses, 0.001, 0.002);
    if (poses > 8 && trial % 3 == 0) data.map_from_device[2].pose = dice.pose(1);
    const auto written = calibrate(data, {.pairing = Pairing::kAtRest});
    const auto mixed = calibrate(shuffled(dice, data), {.pairing = Pairing::kAtRest});
    ASSERT_TRUE(written.calibration && mixed.calibration) << trial << written.failure << mixed.failure;
    EXPECT_THAT(written.calibration->head_from_device,
                IsNearPose(mixed.calibration->head_from_device, 1e-7, 1e-7))
        << trial;
    EXPECT_TRUE(written.calibration->covariance.isApprox(mixed.calibration->covariance, 1e-6)) << trial;
  }
}

TEST(AtRest, SmallStepsAddUpWithAndWithoutDrift) {
  for (const double drift : {0.0, 0.001}) {
    Dice dice(2);
    double coverage = 0;
    double error = 0;
    for (int trial = 0; trial < 100; ++trial) {
      const Pose mount = dice.pose(0.1);
      const auto summary = calibrate(slow_sweep(dice, mount, drift));
      ASSERT_TRUE(summary.calibration) << trial << summary.failure;
      coverage += covered(*summary.calibration, mount) / 100;
      error += (summary.calibration->head_from_device.translation - mount.translation).norm() / 100;
    }
    fmt::print("sweep with drift {}: {:.1f} mm, coverage {:.3f}\n", drift, 1000 * error, coverage);
    EXPECT_LT(error, drift > 0 ? 0.02 : 0.004);
    EXPECT_NEAR(coverage, 0.95, 0.04) << drift;
  }
}

TEST(AtRest, AFourAxisArmHidesOnlyItsHeight) {
  Dice dice(3);
  for (int trial = 0; trial < 40; ++trial) {
    const Pose mount{dice.pose(1).rotation, {0.08, -0.05, 0}};
    const auto summary = calibrate(four_axis_grid(dice, mount), {.pairing = Pairing::kAtRest});
    ASSERT_TRUE(summary.calibration) << trial << summary.failure;
    EXPECT_THAT(summary.calibration->unobservable, SizeIs(1));
    EXPECT_THAT(summary.calibration->head_from_device, IsNearPose(mount, 0.006, 0.01)) << trial;
  }
}

TEST(AtRest, WheelsThatMisreportTheirTurnsKeepTheOrderOfTheRows) {
  Dice dice(6);
  double coverage = 0;
  for (int trial = 0; trial < 100; ++trial) {
    const Pose mount{dice.pose(1).rotation, {0.2, -0.1, 0}};
    const double gain = 1 + dice.normal(0.005);
    Pose truth;
    Pose odometry;
    CalibrationData data;
    for (int i = 0; i < 20; ++i) {
      const double drive = i % 2 == 0 ? dice.uniform(0.3, 1) : 0;
      const double turn = i % 2 == 0 ? 0 : dice.uniform(0.5, 2.5);
      truth = truth * to_pose({drive, 0, gain * turn});
      odometry = odometry * to_pose({drive, 0, turn});
      add_row(data, odometry, dice.disturbed(truth * mount, 0.002, 0.004));
    }
    const auto summary = calibrate(data);
    ASSERT_TRUE(summary.calibration) << trial << summary.failure;
    EXPECT_THAT(summary.calibration->head_from_device, IsNearPose(mount, 0.005, 0.008)) << trial;
    coverage += covered(*summary.calibration, mount) / 100;
  }
  EXPECT_GT(coverage, 0.92);
}

TEST(AtRest, StaleRowsAreNamedAndLeftOut) {
  Dice dice(4);
  for (int trial = 0; trial < 150; ++trial) {
    const Pose mount = dice.pose(0.1);
    const auto [poses, count] = std::array{std::pair(15, 4), std::pair(9, 2), std::pair(40, 12)}[trial % 3];
    CalibrationData data = trial % 2 == 0 ? board_views(dice, mount, {.poses = poses})
                                          : poses_at_rest(dice, mount, poses, 0.001, 0.002);
    std::vector<int> stale;
    while (std::ssize(stale) < count) {
      const int row = static_cast<int>(dice.uniform(1, poses));
      if (std::ranges::count(stale, row) == 0) stale.push_back(row);
    }
    std::ranges::sort(stale);
    for (const int row : stale)
      data.map_from_device[row].pose = dice.disturbed(data.map_from_device[row - 1].pose, 0.0005, 0.001);
    const auto summary = calibrate(data);
    ASSERT_TRUE(summary.calibration) << trial << summary.failure;
    EXPECT_THAT(summary.calibration->head_from_device, IsNearPose(mount, 0.008, 0.01)) << trial;
    EXPECT_EQ(warnings_with(*summary.calibration, "left out"), count) << trial;
    for (const int row : stale)
      EXPECT_EQ(warnings_with(*summary.calibration, fmt::format("Pose {} ", row + 1)), 1) << trial;
  }
}

TEST(AtRest, ALongListCountsTheWildRowsThatItDoesNotName) {
  Dice dice(7);
  CalibrationData data = poses_at_rest(dice, dice.pose(0.1), 300, 0.001, 0.002);
  for (int row = 0; row < 300; row += 6) data.map_from_device[row].pose = dice.pose(1);
  EXPECT_THAT(calibrate(data).calibration.value().warnings,
              AllOf(SizeIs(21), testing::Contains(HasSubstr("30 later poses"))));
}

TEST(AtRest, IntervalsHoldWhenTheNoiseActsAtABoard) {
  constexpr int kTrials = 200;
  for (const bool camera_fixed : {false, true}) {
    for (const int poses : {5, 6, 10, 25}) {
      for (const bool by_axis : {true, false}) {
        Dice dice(poses);
        BoardRecipe recipe{.poses = poses, .camera_fixed = camera_fixed};
        if (!by_axis) {
          recipe.shift_sigma.setConstant(0.0005);
          recipe.turn_sigma.setConstant(0.003);
        }
        double coverage = 0;
        double error = 0;
        int dropped = 0;
        int warned = 0;
        for (int trial = 0; trial < kTrials; ++trial) {
          const Pose mount = dice.pose(0.1);
          const auto summary = calibrate(board_views(dice, mount, recipe));
          ASSERT_TRUE(summary.calibration) << summary.failure;
          coverage += covered(*summary.calibration, mount) / kTrials;
          error += (summary.calibration->head_from_device.translation - mount.translation).norm() / kTrials;
          dropped += warnings_with(*summary.calibration, "left out");
          warned += warnings_with(*summary.calibration, "scale");
        }
        const std::string label = fmt::format(
            "camera fixed {}, {} poses, by axis {}: {:.2f} mm, coverage {:.3f}, {} scale warnings",
            camera_fixed, poses, by_axis, 1000 * error, coverage, warned);
        fmt::print("{}\n", label);
        EXPECT_NEAR(coverage, 0.95, 0.035) << label;
        EXPECT_LE(dropped, kTrials / 100) << label;
      }
    }
  }
}

TEST(AtRest, ABoardOfTheWrongSizeIsCoveredOrWarnedOf) {
  for (const bool camera_fixed : {false, true}) {
    for (const double spread : {0.0, 0.005, 0.02, 0.06}) {
      for (const double size : {0.97, 1.02}) {
        Dice dice(5);
        int honest = 0;
        int refused = 0;
        for (int trial = 0; trial < 100; ++trial) {
          const Pose mount = dice.pose(0.1);
          const auto summary = calibrate(
              board_views(dice, mount, {.camera_fixed = camera_fixed, .board_size = size, .spread = spread}));
          if (!summary.calibration) {
            EXPECT_THAT(summary.failure, HasSubstr("scale"));
            ++refused;
            continue;
          }
          honest +=
              warnings_with(*summary.calibration, "scale") > 0 || covered(*summary.calibration, mount) == 1;
        }
        EXPECT_LE(refused, 10);
        EXPECT_GE(honest + refused, 95) << camera_fixed << " " << spread << " " << size;
      }
    }
  }
}

}  // namespace
}  // namespace plumbline
