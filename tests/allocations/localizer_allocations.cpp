#include <gtest/gtest.h>

#include <cstdlib>

#include "support/moving_robot.hpp"

// A program of its own, because it wraps malloc (see CMakeLists.txt) and replaces operator new.

namespace {
size_t allocations = 0;
}

extern "C" void* __real_malloc(size_t size);
extern "C" void* __wrap_malloc(size_t size) {
  ++allocations;
  return __real_malloc(size);
}

// Inlined, they would look to GCC like a mismatched pair.
[[gnu::noinline]] void* operator new(size_t size) { return __wrap_malloc(size); }
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, size_t /*size*/) noexcept { std::free(memory); }

namespace plumbline {
namespace {

TEST(Localizer, AllocatesNothingAfterConstruction) {
  Dice dice(1);
  const MovingRobot robot(dice, {.slip = 0.06, .odometry = true});
  for (const Correction correction : {Correction::kBest, Correction::kDevicePivotYaw}) {
    const size_t at_first = allocations;
    Localizer localizer(robot.head_from_device, {.correction = correction});
    const size_t once_built = allocations;
    for (size_t i = 0; i < robot.map_from_foot.size(); ++i) {
      const auto& [time, map_from_device] = robot.log.map_from_device[i];
      localizer.add_head(time, robot.log.foot_from_head[i].pose);
      if (time > 15) localizer.add_odometry(time, to_planar(robot.log.odom_from_foot[i].pose));
      localizer.add_device(time, map_from_device);
      localizer.add_floor_reading(robot.log.floor[i]);
      ASSERT_TRUE(localizer.estimate(time));
    }
    EXPECT_EQ(allocations, once_built);
    EXPECT_GT(once_built, at_first);
  }
}

}  // namespace
}  // namespace plumbline
