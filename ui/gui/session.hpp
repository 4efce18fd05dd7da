#pragma once

#include "live_run.hpp"

namespace plumbline {

/// What the window shows: a scenario, one trial of it, and a place in that trial's time.
class Session {
 public:
  /// If the scenario is bad, its error is shown over a shipped one. With `stop_at`, the run ends there.
  Session(const std::string& name, const std::vector<std::string>& settings, TrialId trial,
          double stop_at = INFINITY);

  // Each of these reruns with the same seed. On an error it keeps the last good scenario.
  void open(const std::string& name, const std::vector<std::string>& settings = {});
  void change(const std::string& key, const std::string& value);
  void set_trial(TrialId trial);
  /// Reads the scenario's file again if it has been saved since; says whether it had.
  bool reload_if_edited();

  void seek(double time);
  void step(int snapshots);
  void toggle_play();
  /// Moves on by this much real time, if playing.
  void advance(double seconds);

  [[nodiscard]] const LiveRun& run() const { return *run_; }
  [[nodiscard]] const Scenario& scenario() const { return *run_->scenario(); }
  [[nodiscard]] TrialId trial() const { return trial_; }
  [[nodiscard]] double time() const { return time_; }
  /// The timeline's length: the run's, or until that is known, what the experiment expects.
  [[nodiscard]] double duration() const;
  [[nodiscard]] bool playing() const { return playing_; }
  /// Counts the scenarios opened, so that views know when to start afresh.
  [[nodiscard]] int generation() const { return generation_; }

  double speed = 1;
  std::string error;
  std::string notice;

 private:
  bool adopt(const std::function<ScenarioSource()>& make);

  TrialId trial_;
  double stop_at_;
  std::unique_ptr<LiveRun> run_;
  double time_ = 0;
  bool playing_ = true;
  int generation_ = 0;
  std::string watched_;  ///< The user's file, even while it is bad.
  std::filesystem::file_time_type watched_time_;
};

}  // namespace plumbline
