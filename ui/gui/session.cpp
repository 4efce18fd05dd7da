#include "session.hpp"

#include <utility>

#include "engine/shipped.hpp"
#include "plumbline/error.hpp"

namespace plumbline {

Session::Session(const std::string& name, const std::vector<std::string>& settings, TrialId trial,
                 double stop_at)
    : trial_(trial), stop_at_(stop_at) {
  open(name, settings);
  if (!run_)
    run_ = std::make_unique<LiveRun>(std::make_shared<Scenario>(ScenarioSource::load("head_shake")), trial_,
                                     stop_at_);
}

bool Session::adopt(const std::function<ScenarioSource()>& make) {
  try {
    run_ = std::make_unique<LiveRun>(std::make_shared<Scenario>(make()), trial_, stop_at_);
  } catch (const InputError& problem) {
    error = problem.what();
    return false;
  }
  error.clear();
  notice.clear();
  run_->need(time_);
  return true;
}

void Session::open(const std::string& name, const std::vector<std::string>& settings) {
  std::error_code missing;
  watched_ = kScenarios.has(name) ? "" : name;
  watched_time_ = std::filesystem::last_write_time(watched_, missing);
  const double before = std::exchange(time_, 0);
  if (!adopt([&] { return ScenarioSource::load(name).with(settings); })) {
    time_ = before;
    return;
  }
  playing_ = true;
  ++generation_;
}

void Session::change(const std::string& key, const std::string& value) {
  adopt([&] {
    ScenarioSource source = scenario().source();
    source.set({key, value, "The window"});
    return source;
  });
}

void Session::set_trial(TrialId trial) {
  trial_ = trial;
  adopt([&] { return scenario().source(); });
}

bool Session::reload_if_edited() {
  std::error_code missing;
  const auto written = std::filesystem::last_write_time(watched_, missing);
  if (missing || written == std::exchange(watched_time_, written)) return false;
  const bool same_file = scenario().source().name == watched_;
  const bool adopted = adopt([&] {
    ScenarioSource source = ScenarioSource::load(watched_);
    if (same_file) source.overrides = scenario().source().overrides;
    return source;
  });
  if (adopted && !same_file) ++generation_;
  return true;
}

double Session::duration() const {
  return run_->inspect([](const LiveRun::State& state) {
    return state.outcome ? state.history.end() : std::max(state.history.end(), state.expected_duration);
  });
}

void Session::seek(double time) {
  playing_ = false;
  time_ = std::max(time, 0.0);
  run_->need(time_);
  advance(0);
}

void Session::step(int snapshots) {
  seek(run_->inspect([&](const LiveRun::State& state) {
    const auto& recorded = state.history.snapshots();
    if (recorded.empty()) return 0.0;
    return recorded[std::clamp<std::ptrdiff_t>(
                        static_cast<std::ptrdiff_t>(state.history.index_at(time_)) + snapshots, 0,
                        std::ssize(recorded) - 1)]
        .time;
  }));
}

void Session::toggle_play() {
  playing_ = !playing_;
  if (playing_ && run_->inspect([&](const LiveRun::State& state) {
        return state.outcome && time_ >= state.history.end();
      }))
    time_ = 0;
}

void Session::advance(double seconds) {
  const auto [recorded, ended] = run_->inspect(
      [](const LiveRun::State& state) { return std::pair(state.history.end(), state.outcome.has_value()); });
  // Playback waits for a simulation that is slower than it.
  if (playing_ && time_ <= recorded) time_ += speed * seconds;
  if (ended && time_ >= recorded) {
    time_ = recorded;
    playing_ = false;
  }
  run_->need(time_);
}

}  // namespace plumbline
