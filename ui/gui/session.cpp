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
    run_ = std::make_shared<LiveRun>(std::make_shared<Scenario>(ScenarioSource::load("head_shake")), trial_,
                                     stop_at_);
}

bool Session::adopt(const std::function<ScenarioSource()>& make) {
  try {
    retire(
        std::exchange(run_, std::make_shared<LiveRun>(std::make_shared<Scenario>(make()), trial_, stop_at_)));
  } catch (const InputError& problem) {
    error = problem.what();
    return false;
  }
  error.clear();
  notice.clear();
  // Another kind of experiment has nothing to compare.
  if (pinned_ && pinned_->scenario()->source().experiment != scenario().source().experiment) toggle_pin();
  need(time_);
  return true;
}

void Session::retire(std::shared_ptr<LiveRun> run) {
  std::erase_if(retired_, [](const auto& earlier) { return earlier->ended(); });
  if (!run || run == run_ || run == pinned_) return;
  run->stop();
  retired_.push_back(std::move(run));
}

void Session::need(double time) {
  run_->need(time);
  if (pinned_) pinned_->need(time);
}

void Session::toggle_pin() {
  retire(std::exchange(pinned_, pinned_ ? nullptr : run_));
  pinned_trial_ = trial_;
  notice = pinned_ ? "Pinned. Change a key, the seed or the trial to see both runs." : "";
}

void Session::pin_variant(const std::vector<std::string>& settings) {
  ScenarioSource source = scenario().source();
  for (const std::string& setting : settings) source.set(Setting::parse(setting, "--pin"));
  retire(std::exchange(pinned_,
                       std::make_shared<LiveRun>(std::make_shared<Scenario>(source), trial_, stop_at_)));
  pinned_trial_ = trial_;
}

bool Session::has_reached_its_time() const {
  const auto reached = [&](const LiveRun& run) {
    return run.ended() ||
           run.inspect([&](const LiveRun::State& state) { return state.history.end() > time_; });
  };
  return reached(*run_) && (!pinned_ || reached(*pinned_));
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
  need(time_);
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
  need(time_);
}

}  // namespace plumbline
