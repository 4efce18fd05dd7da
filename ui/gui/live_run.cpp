#include "live_run.hpp"

namespace plumbline {

LiveRun::LiveRun(std::shared_ptr<const Scenario> scenario, TrialId trial, double exact_time)
    : scenario_(std::move(scenario)),
      thread_([this, trial, exact_time](const std::stop_token& stop) { run(stop, trial, exact_time); }) {}

void LiveRun::need(double time) {
  const std::lock_guard lock(mutex_);
  if (time <= needed_) return;
  needed_ = time;
  busy_ = !ended_;
  wake_.notify_one();
}

void LiveRun::run(const std::stop_token& stop, TrialId trial, double exact_time) {
  // A short run is recorded whole at once. A long one keeps just ahead, so that a paused window rests.
  const auto eager_until = std::chrono::steady_clock::now() + std::chrono::milliseconds(1500);
  constexpr double kAhead = 2;
  std::optional<Outcome> outcome;
  try {
    const auto experiment = scenario_->setup().start(trial);
    while (!stop.stop_requested()) {
      const double time = experiment->simulator().time();
      const bool last = experiment->finished() || time >= exact_time - 1e-6;
      // These may wait for a user's estimator, so the window must not be locked out meanwhile.
      std::vector<Signal> signals = experiment->signals();
      if (last || state_.history.wants(experiment->simulator().tick())) {
        Scene scene = scene_of(*experiment);
        std::unique_lock lock(mutex_);
        state_.history.add(time, std::move(scene), std::move(signals));
        state_.expected_duration = experiment->expected_duration();
        if (last) break;
        if (time > needed_ + kAhead && std::chrono::steady_clock::now() > eager_until) {
          busy_ = false;
          wake_.wait(lock, stop, [&] { return busy_.load(); });
        }
      } else {
        const std::lock_guard lock(mutex_);
        state_.history.pass(signals);
      }
      experiment->step();
    }
    if (experiment->finished() && !stop.stop_requested()) outcome = outcome_of(*experiment);
  } catch (const std::exception& error) {
    outcome = Outcome{.failure = error.what()};
  }
  const std::lock_guard lock(mutex_);
  state_.outcome = std::move(outcome);
  ended_ = true;
  busy_ = false;
}

}  // namespace plumbline
