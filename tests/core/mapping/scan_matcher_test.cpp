#include "mapping/slam/scan_matcher.hpp"

#include "support/matchers.hpp"
#include "support/synthetic.hpp"

namespace plumbline {
namespace {

TEST(ScanMatcher, TheSearchFindsEveryShiftWithinItsReach) {
  // On the lattice's cell centres each probe scores in full, so the right shift's sum passes 16 bits.
  Dice dice(1);
  const auto cell_centre = [&] { return 0.1 * std::floor(dice.uniform(-80, 80)) + 0.05; };
  std::vector<Vector2> reference(300);
  for (Vector2& point : reference) point = {cell_centre(), cell_centre()};
  for (int step = -14; step <= 14; ++step) {
    const PlanarPose truth{0.1 * step, -0.1 * step, 0.015 * (step % 4)};
    std::vector<ScanPoints::Probe> probes(reference.size());
    for (size_t i = 0; i < probes.size(); ++i)
      probes[i] = {(truth.inverse() * reference[i]).cast<float>(), Eigen::Vector2f::Zero()};
    const PlanarPose found = search_pose(reference, probes, {{}, Matrix3::Identity()}, {1.45, 1.45, 0.1});
    EXPECT_LT(difference(found, truth).norm(), 1e-9) << "step " << step;
  }
}

}  // namespace
}  // namespace plumbline
