#include "engine/external/process.hpp"
#include "engine/external/programs.hpp"
#include "engine/scenario.hpp"
#include "measure.hpp"

namespace plumbline {
namespace {

double trial_seconds(const Scenario& scenario) {
  return seconds_per_call([&] {
    const Outcome outcome = run_trial(scenario.setup(), {});
    if (outcome.metrics.empty()) throw std::runtime_error(outcome.failure);
  });
}

const bool kOverhead = measure_once("estimator/overhead", [](benchmark::State& state) {
  const auto programs = std::filesystem::canonical("/proc/self/exe").parent_path();
  const ScenarioSource shake = ScenarioSource::load("head_shake").with({"physics=kinematic", "duration=10"});
  constexpr double kTicks = 1000;
  const double without = trial_seconds(Scenario(shake));
  const ProgramRegistration instant({"instant", shell_word(programs / "instant_estimator")});
  const double tick = (trial_seconds(Scenario(shake)) - without) / kTicks;
  // The whole trial, with its simulation.
  const double calibration =
      trial_seconds(Scenario(ScenarioSource::load("two_way").with({"physics=kinematic", "method=instant"})));
  Process cat("cat");
  const double echo = seconds_per_call([&] { benchmark::DoNotOptimize(cat.ask("{}\n", 10)); });
  state.counters["microseconds_a_tick"] = 1e6 * tick;
  state.counters["microseconds_a_calibration_trial"] = 1e6 * calibration;
  state.counters["tick_over_echo"] = tick / echo;
  state.counters["calibration_trial_over_echo"] = calibration / echo;
});

}  // namespace
}  // namespace plumbline
