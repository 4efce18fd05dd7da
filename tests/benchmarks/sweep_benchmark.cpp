#include <fmt/format.h>

#include "engine/scenario.hpp"
#include "experiments/calibration/calibration_setup.hpp"
#include "measure.hpp"
#include "sim/plants/bullet_world.hpp"
#include "sim/random.hpp"

namespace plumbline {
namespace {

std::int64_t ticks_of(const Scenario& scenario) {
  const auto experiment = scenario.setup().start({});
  while (!experiment->finished()) experiment->step();
  return experiment->simulator().tick();
}

double trial_seconds(const Scenario& scenario) {
  return seconds_per_call([&] { benchmark::DoNotOptimize(run_trial(scenario.setup(), {})); });
}

const bool kKinematic =
    measure_once("sweep/kinematic_trial_over_draws_and_solve", [](benchmark::State& state) {
      // Blocks of four draws: three at each stop, and for horizontal a floor reading and one a tick while it
      // moves.
      for (const auto& [name, blocks] : {std::pair("two_way", 15), {"horizontal", 20 + 2 * 215 + 2 * 300}}) {
        const Scenario scenario(ScenarioSource::load(name).with({"physics=kinematic"}));
        const auto& setup = dynamic_cast<const CalibrationSetup&>(scenario.setup());
        const CalibrationData data = setup.measure({});
        const int count = blocks;
        state.counters[name] =
            trial_seconds(scenario) / seconds_per_call([&] {
              for (int i = 0; i < count; ++i)
                benchmark::DoNotOptimize(NoiseStream({}, NoiseSource::kOdometry).normal(i));
              benchmark::DoNotOptimize(setup.solve(data));
            });
      }
    });

const bool kBullet = measure_once("sweep/bullet_trial_over_bare_steps", [](benchmark::State& state) {
  for (const char* name : {"two_way", "horizontal", "head_shake"}) {
    const Scenario scenario(ScenarioSource::load(name));
    const RobotModel& robot = scenario.setup().robot();
    BulletWorld world({}, robot, {}, robot.rest_joints());
    const std::int64_t ticks = ticks_of(scenario);
    state.counters[name] = trial_seconds(scenario) / seconds_per_call([&] {
                             for (std::int64_t tick = 0; tick < ticks; ++tick) world.step();
                           });
  }
});

Usage sweep(const Workspace& here, int trials, const std::string& launcher, int jobs) {
  return usage_of(
      here,
      fmt::format(
          "{} plumbline sweep two_way --set physics=kinematic --trials {} --jobs {} --overwrite --out out",
          launcher, trials, jobs));
}

const bool kScaling = measure_once("sweep/scaling", [](benchmark::State& state) {
  constexpr int kTrials = 1'000'000;
  const Workspace here;
  const double alone = sweep(here, kTrials, "", 1).seconds;
  state.counters["trials_per_second_on_one_core"] = kTrials / alone;
  state.counters["speedup_of_two_threads"] = alone / sweep(here, kTrials, "", 2).seconds;
#ifdef PLUMBLINE_WITH_MPI
  state.counters["speedup_of_two_ranks"] =
      alone / sweep(here, kTrials, "mpirun $([ $(id -u) = 0 ] && echo --allow-run-as-root) -n 2", 1).seconds;
#endif
});

const bool kGrowth = measure_once("sweep/ten_times_the_trials", [](benchmark::State& state) {
  const Workspace here;
  const Usage small = sweep(here, 30'000, "", 1);
  const Usage large = sweep(here, 300'000, "", 1);
  state.counters["times_the_time"] = large.seconds / small.seconds;
  state.counters["more_megabytes"] = large.megabytes - small.megabytes;
});

}  // namespace
}  // namespace plumbline
