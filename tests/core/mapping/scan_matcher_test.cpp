#include "scan_matcher.hpp"

#include <random>

#include "matchers.hpp"

namespace plumbline {
namespace {

TEST(ScanMatcher, TheSearchFindsEveryShiftWithinItsReach) {
  // On the lattice's cell centres each probe scores in full, so the right shift's sum passes 16 bits.
  std::mt19937 random(1);
  std::uniform_int_distribution<int> cell(-80, 80);
  std::vector<Vector2> reference;
  for (int i = 0; i < 300; ++i) {
    const int column = cell(random);
    reference.emplace_back(0.1 * column + 0.05, 0.1 * cell(random) + 0.05);
  }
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
