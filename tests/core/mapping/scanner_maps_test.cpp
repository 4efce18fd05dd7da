#include "engine/shipped.hpp"
#include "mapping/slam/fixed_scanner.hpp"
#include "plumbline/files.hpp"
#include "sim/sensors/laser_scanner.hpp"
#include "support/matchers.hpp"
#include "support/trips.hpp"

namespace plumbline {
namespace {

TEST(TiledMap, CopiesAreIndependentAndAWalkerFades) {
  TiledMap map(0.05);
  const std::vector<Eigen::Vector2f> walker{{1.02, 0.01}};
  const std::vector<Eigen::Vector2f> wall{{3.06, 0.03}};
  for (int i = 0; i < 300; ++i) map.add_scan({}, walker);
  const TiledMap before = map;
  for (int i = 0; i < 500; ++i) map.add_scan({}, wall);
  ASSERT_THAT(map.hits(), SizeIs(1));
  EXPECT_LT((map.hits()[0].point - Vector2(3.06, 0.03)).norm(), 0.001);
  ASSERT_THAT(before.hits(), SizeIs(1));
  EXPECT_NEAR(before.hits()[0].point.x(), 1.02, 0.001);
}

TEST(FixedScanner, AWalkerFadesWhereNothingLiesBehind) {
  FixedScanner scanner(0.05);
  const auto scan_of = [](float range) { return LaserScan{0, -0.1, 0.01, 4, std::vector<float>(21, range)}; };
  scanner.add_scan(scan_of(3.9));
  scanner.add_scan(scan_of(2));
  ASSERT_THAT(scanner.grid().hits(), testing::Not(IsEmpty()));
  for (int i = 0; i < 30; ++i) scanner.add_scan(scan_of(4));
  EXPECT_THAT(scanner.grid().hits(), IsEmpty());
}

/// A long hall with a thin partition, whose fixed scanner has watched a person walk about and stand still.
class WatchedHall : public testing::Test {
 protected:
  WatchedHall() {
    const Walls walls = hall();
    for (int i = 0; i < 300; ++i) {
      clock_.step({}, {});
      const std::array walker{Disc{{27.5 + 0.01 * std::max(i, 100), 1.2}, 0.2}};
      LaserScan scan = simulate_scan({.range = 4, .view = 4.2, .beams = 682, .far_from = 1}, walls, walker,
                                     world_from_scanner_, {}, 1, clock_);
      for (size_t beam = i % 7; beam < scan.ranges.size(); beam += 7)
        scan.ranges[beam] = i % 2 == 0 ? NAN : 0;
      scanner_.add_scan(scan);
    }
  }

  static Walls hall() {
    OccupancyGrid map = room(36, 3);
    fill(map, {30, 0}, {30.1, 3});
    return {map, 2};
  }

  /// The error of the match to the background, and its sigma, for a guess that is off by `offset`.
  [[nodiscard]] std::optional<std::pair<Vector3, Vector3>> view_from(const PlanarPose& world_from_robot,
                                                                     const Vector3& offset,
                                                                     double view = 4.7) const {
    const LaserScan scan = simulate_scan({.view = view}, hall(), {}, world_from_robot, {}, 0, clock_);
    const PlanarPose exact = world_from_scanner_.inverse() * world_from_robot;
    const auto found = scanner_.background().locate(ScanPoints(scan, 30).returns, shifted(exact, offset));
    if (!found) return std::nullopt;
    return std::pair{difference(found->pose, exact), Vector3(found->covariance.diagonal().cwiseSqrt())};
  }

  RobotModel robot_ = read_urdf(kRobots.find("rover"));
  Simulator clock_{{.physics = Physics::kKinematic}, robot_, {}};
  PlanarPose world_from_scanner_{27, 2, 0};
  FixedScanner scanner_{0.05};
};

TEST_F(WatchedHall, ANearScanIsPlacedToMillimetres) {
  const auto view = view_from({27.5, 1.5, 0.3}, {0.05, -0.04, 0.02});
  ASSERT_TRUE(view);
  EXPECT_LT(view->first.head<2>().norm(), 0.003);
  EXPECT_LT(std::abs(view->first.z()), 0.001);
}

TEST_F(WatchedHall, AScanFromTheFarEndFixesTheDistanceAndAdmitsWhatItCannot) {
  const auto view = view_from({5, 1.5, 0}, {0.09, 0, 0.001});
  ASSERT_TRUE(view);
  const auto& [error, sigma] = *view;
  EXPECT_LT(std::abs(error.x()), 0.025);
  EXPECT_LT(sigma.x(), 0.02);
  EXPECT_GT(sigma.y(), 0.1);
}

TEST_F(WatchedHall, TheBackOfAThinWallIsNotTakenForItsFront) {
  EXPECT_FALSE(view_from({33, 1.5, kPi}, Vector3::Zero(), 0.6));
}

TEST(FixedScanner, OneThatSeesNothingOrChangesItsBeamsGivesNoView) {
  FixedScanner scanner(0.05);
  scanner.add_scan({0, -1, 0.01, 4, std::vector<float>(200, NAN)});
  scanner.add_scan({1, -1, 0.01, 4, std::vector<float>(20, 4)});
  EXPECT_FALSE(scanner.background().locate(std::vector<Eigen::Vector2f>(50, {0.1, 0}), {}));
}

}  // namespace
}  // namespace plumbline
