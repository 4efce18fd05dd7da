#include "measure.hpp"
#include "support/moving_robot.hpp"

namespace plumbline {
namespace {

// An update is one joint reading, one device pose, one floor reading and one estimate.
const bool kUpdate = measure_once("localizer/update", [](benchmark::State& state) {
  Dice dice(1);
  const MovingRobot robot(dice, {.duration = 120, .slip = 0.06});
  const auto per_update = [&](Correction correction) {
    return seconds_per_call([&] {
             benchmark::DoNotOptimize(replay(robot.log, robot.head_from_device, {.correction = correction}));
           }) /
           robot.map_from_foot.size();
  };
  state.counters["best_us"] = 1e6 * per_update(Correction::kBest);
  state.counters["times_the_head_pivot"] = per_update(Correction::kBest) / per_update(Correction::kHeadPivot);
});

}  // namespace
}  // namespace plumbline
