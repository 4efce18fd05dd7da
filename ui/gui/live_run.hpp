#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "engine/scenario.hpp"
#include "run_history.hpp"

namespace plumbline {

/// A trial that a thread of its own steps and records, a little ahead of what the window shows.
class LiveRun {
 public:
  /// The tick at `exact_time` is recorded however sparse the history has become, and the run waits there.
  LiveRun(std::shared_ptr<const Scenario> scenario, TrialId trial, double exact_time = INFINITY);

  struct State {
    /// Whether the run has yet to get near this time.
    [[nodiscard]] bool is_short_of(double time) const { return !outcome && time > history.end() + 0.5; }
    RunHistory history;
    double expected_duration = 0;
    std::optional<Outcome> outcome;  ///< Once the trial has ended.
  };

  /// Calls `use` with the state, which does not change meanwhile.
  template <typename Use>
  auto inspect(Use use) const {
    const std::lock_guard lock(mutex_);
    return use(state_);
  }

  /// Asks for the run to reach this time.
  void need(double time);
  /// Asks the thread to end, without waiting for it.
  void stop() { thread_.request_stop(); }
  [[nodiscard]] bool ended() const { return ended_; }
  /// Whether the thread has work left that was asked for.
  [[nodiscard]] bool busy() const { return busy_; }
  [[nodiscard]] const std::shared_ptr<const Scenario>& scenario() const { return scenario_; }

 private:
  void run(const std::stop_token& stop, TrialId trial, double exact_time);

  std::shared_ptr<const Scenario> scenario_;
  mutable std::mutex mutex_;
  std::condition_variable_any wake_;
  State state_;
  std::atomic<bool> ended_ = false;  ///< Also when it stopped at the exact time, with no outcome.
  std::atomic<double> needed_ = 0;
  std::atomic<bool> busy_ = true;
  std::jthread thread_;
};

}  // namespace plumbline
