#include "mapping/alignment/anchoring.hpp"

#include "geometry/rotation.hpp"
#include "sim/world/walls.hpp"
#include "support/matchers.hpp"
#include "support/trips.hpp"

namespace plumbline {
namespace {

/// A robot whose device does not drift, so that its level frame is the world's.
class Visit {
 public:
  Visit(const OccupancyGrid& plan, const PlanarPose& start, const Vector3& start_error,
        const AnchorOptions& options = {})
      : walls_(plan), anchoring_(walls_, options), pose_(start) {
    anchoring_.begin(motion_about(start.position(), start_error) * start, start);
  }

  /// Aligns what a sensor of 90 degrees and 8 m sees of a world.
  Anchoring::Result look(const OccupancyGrid& world) {
    const Walls solid(world, 2);
    std::vector<Vector2> points;
    for (int i = -200; i <= 200; ++i) {
      const Vector2 ray = Eigen::Rotation2Dd(pose_.yaw + i * 45 * kDegree / 200) * Vector2::UnitX();
      if (const double range = solid.cast(pose_.position(), ray, 8); range < 8)
        points.emplace_back(pose_.position() + (range + dice_.normal(0.01)) * ray);
    }
    return anchoring_.align(points, pose_.position());
  }
  void go(const PlanarPose& pose) {
    pose_ = pose;
    anchoring_.move(pose.position());
  }

  [[nodiscard]] Vector2 error() const {
    return anchoring_.grid_from_level() * pose_.position() - pose_.position();
  }
  [[nodiscard]] const Anchoring& anchoring() const { return anchoring_; }

 private:
  WallSurfaces walls_;
  Anchoring anchoring_;
  PlanarPose pose_;
  Dice dice_{1};
};

const Vector3 kRough(0.24, -0.18, 0.1745);

TEST(Anchoring, FindsTheWallsThoughMostOfTheViewIsFurniture) {
  const OccupancyGrid plan = room(8, 6);
  OccupancyGrid world = plan;
  fill(world, {7.4, 0.8}, {8, 4.8});
  fill(world, {4, 5.4}, {6.6, 6});
  fill(world, {4, 0}, {6, 0.6});
  for (const double sign : {1, -1}) {
    Visit visit(plan, {2, 3, 0}, sign * kRough);
    EXPECT_TRUE(visit.look(world).disagrees);
    EXPECT_LT(visit.error().norm(), 0.02);
  }
}

TEST(Anchoring, TakesBackACupboardThatPassedForTheWall) {
  const OccupancyGrid plan = room(8, 8);
  OccupancyGrid world = plan;
  fill(world, {7.4, 2}, {8, 6});
  Visit visit(plan, {5.8, 4, 0}, kRough);
  // Seeing it again is no more evidence.
  for (const double x : {5.8, 6.0, 6.2, 6.4}) {
    visit.go({x, 4, 0});
    EXPECT_FALSE(visit.look(world).anchored);
    EXPECT_NEAR(visit.error().x(), 0.5, 0.05);
    EXPECT_GT(visit.anchoring().doubt(), visit.error().norm());
  }
  visit.go({5.5, 5.5, 0.8});
  visit.look(world);
  EXPECT_LT(visit.error().norm(), 0.02);
  visit.go({4, 5.5, 2.6});
  EXPECT_TRUE(visit.look(world).anchored);
  EXPECT_LT(visit.error().norm(), 0.02);
}

TEST(Anchoring, SearchesAsWidelyAsTheStartIsUncertain) {
  const OccupancyGrid plan = room(7, 5);
  Visit visit(plan, {3, 2.5, 0.6}, {-1.8, 1.1, 0.3}, {.start_position_sigma = 1, .start_heading_sigma = 0.2});
  visit.look(plan);
  EXPECT_LT(visit.error().norm(), 0.02);
}

TEST(Anchoring, ABareCorridorLeavesThePlaceAlongItOpen) {
  const OccupancyGrid plan = room(30, 2.5);
  Visit visit(plan, {10, 1.2, 0}, kRough);
  EXPECT_TRUE(visit.look(plan).anchored);
  EXPECT_NEAR(visit.error().x(), kRough.x(), 0.02);
  EXPECT_NEAR(visit.error().y(), 0, 0.01);
  EXPECT_NEAR(visit.anchoring().doubt(), 0.6, 0.02);
}

TEST(Anchoring, SeeingThroughWallsRefutesASurePose) {
  const OccupancyGrid plan = room(8, 6);
  const AnchorOptions sure{.start_position_sigma = 0, .start_heading_sigma = 0};
  Visit misled(plan, {3, 3, 0}, {0.6, 0.4, 0.05}, sure);
  EXPECT_TRUE(misled.look(plan).relocated);
  EXPECT_LT(misled.error().norm(), 0.02);

  // A partition that has gone since the plan was drawn refutes nothing.
  OccupancyGrid outdated = plan;
  fill(outdated, {6.9, 2}, {7, 4.5});
  Visit right(outdated, {3, 3, 0}, Vector3::Zero(), sure);
  EXPECT_FALSE(right.look(plan).relocated);
  EXPECT_LT(right.error().norm(), 0.02);
}

}  // namespace
}  // namespace plumbline
