#include <fmt/format.h>
#include <sys/resource.h>

#include "engine/scenario.hpp"
#include "experiments/calibration/calibration_setup.hpp"
#include "measure.hpp"
#include "sim/plants/bullet_world.hpp"
#include "sim/plants/plant_recordings.hpp"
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
  PlantRecordings::shared().reset({.recordings = 0});
  for (const char* name : {"two_way", "horizontal", "head_shake"}) {
    const Scenario scenario(ScenarioSource::load(name));
    const RobotModel& robot = scenario.setup().robot();
    BulletWorld world(plant_settings({}), robot, {}, robot.rest_joints());
    const std::int64_t ticks = ticks_of(scenario);
    state.counters[name] = trial_seconds(scenario) / seconds_per_call([&] {
                             for (std::int64_t tick = 0; tick < ticks; ++tick) world.step();
                           });
  }
  PlantRecordings::shared().reset({});
});

/// Processor seconds of a whole sweep on one thread: the least of three, which other programs disturb least.
double sweep_cpu_seconds(const std::string& arguments) {
  const auto used = [] {
    rusage usage{};
    getrusage(RUSAGE_CHILDREN, &usage);
    return usage.ru_utime.tv_sec + usage.ru_stime.tv_sec +
           1e-6 * (usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
  };
  const Workspace here;
  double least = INFINITY;
  for (int i = 0; i < 3; ++i) {
    const double before = used();
    usage_of(here, fmt::format("plumbline sweep {} --jobs 1 --overwrite --out out", arguments));
    least = std::min(least, used() - before);
  }
  return least;
}

const bool kShared = measure_once("sweep/shared_bullet_over_kinematic", [](benchmark::State& state) {
  for (const auto& [name, trials] :
       {std::pair("two_way", 50'000), {"planned_head", 2'000}, {"head_shake", 100}}) {
    const std::string arguments = fmt::format("{} --trials {} --set physics=", name, trials);
    state.counters[name] =
        sweep_cpu_seconds(arguments + "bullet") / sweep_cpu_seconds(arguments + "kinematic");
  }
});

const bool kWaiting = measure_once("sweep/waiting_a_second_over_not_waiting", [](benchmark::State& state) {
  for (const char* physics : {"bullet", "kinematic"}) {
    const std::string arguments =
        fmt::format("two_way --trials 30000 --set physics={} --set sensor_wait=", physics);
    state.counters[physics] = sweep_cpu_seconds(arguments + "1") / sweep_cpu_seconds(arguments + "0");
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
