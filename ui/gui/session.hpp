#pragma once

#include <set>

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

  /// Keeps the present run to compare later ones with, or lets the kept one go.
  void toggle_pin();
  /// Pins the present trial with these keys changed. Throws InputError.
  void pin_variant(const std::vector<std::string>& settings);
  [[nodiscard]] bool has_pin() const { return pinned_ != nullptr; }
  /// The pinned run, once the present one is another; else null.
  [[nodiscard]] const LiveRun* rival() const { return pinned_ == run_ ? nullptr : pinned_.get(); }
  /// What sets the pinned run apart, as in "with seed 1 (now 2)". There must be one.
  [[nodiscard]] std::string pinned_difference() const;

  // A name in a legend is hidden in the plots and in the 3D view alike.
  [[nodiscard]] bool hides(const std::string& name) const { return hidden_.contains(name); }
  void toggle_hidden(const std::string& name) {
    if (hidden_.erase(name) == 0) hidden_.insert(name);
  }
  /// All that the run has had so far.
  [[nodiscard]] std::vector<std::string> legend_names() const;

  /// Writes a new file in the working folder, named after the scenario and the subject. It replaces none, and
  /// leaves a notice or a failure.
  void save(const std::string& subject, const std::string& extension, std::string content);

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
  /// Whether the present or the pinned run is still being simulated.
  [[nodiscard]] bool busy() const { return run_->busy() || (pinned_ && pinned_->busy()); }
  /// Whether both have got to the session's time, or ended.
  [[nodiscard]] bool has_reached_its_time() const;
  /// Counts the scenarios opened, so that views know when to start afresh.
  [[nodiscard]] int generation() const { return generation_; }

  double speed = 1;
  std::string error;    ///< Why a scenario was refused.
  std::string failure;  ///< Why a file was not saved.
  std::string notice;

 private:
  bool adopt(const std::function<ScenarioSource()>& make);
  void retire(std::shared_ptr<LiveRun> run);
  void need(double time);

  TrialId trial_;
  double stop_at_;
  std::shared_ptr<LiveRun> run_;
  std::shared_ptr<LiveRun> pinned_;
  TrialId pinned_trial_;
  /// Replaced runs stay until their threads end, which a user's estimator may put off.
  std::vector<std::shared_ptr<LiveRun>> retired_;
  std::set<std::string> hidden_;
  double time_ = 0;
  bool playing_ = true;
  int generation_ = 0;
  std::string watched_;  ///< The user's file, even while it is bad.
  std::filesystem::file_time_type watched_time_;
};

}  // namespace plumbline
