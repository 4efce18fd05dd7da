#pragma once

#include "experiment.hpp"
#include "io/text/key_file.hpp"

namespace plumbline {

/// A key's value, and where it was given, for messages.
struct Setting {
  std::string key;
  std::string value;
  std::string origin;

  /// From KEY=VALUE, as given to the option named by `origin`.
  static Setting parse(const std::string& assignment, const std::string& origin = "--set");
};

/// A scenario as written: a file's settings, then any overrides.
struct ScenarioSource {
  std::string name;  ///< The shipped name or the path, as the user gave it.
  std::filesystem::path folder;
  std::string experiment;
  std::string description;
  std::vector<Setting> settings;
  std::vector<Setting> overrides;

  static ScenarioSource load(const std::string& name_or_path, const std::filesystem::path& base = {});
  static ScenarioSource parse(const KeyFile& file);
  /// A copy with more overrides, each KEY=VALUE.
  [[nodiscard]] ScenarioSource with(const std::vector<std::string>& assignments) const;
  /// Overrides a key, replacing any earlier override of it.
  void set(Setting setting);
};

/// A key file's entry as the text that a Field takes.
Setting to_setting(const KeyFile& file, const KeyEntry& entry);

/// A scenario with every key resolved and checked, ready to start trials.
class Scenario {
 public:
  explicit Scenario(ScenarioSource source);

  [[nodiscard]] const ScenarioSource& source() const { return source_; }
  [[nodiscard]] const Setup& setup() const { return *setup_; }
  [[nodiscard]] const Schema& schema() const { return schema_; }
  /// A scenario file that has every key.
  [[nodiscard]] std::string to_yaml() const;
  /// The same, with a record of the robot's parts as they were chosen. Reading passes over that record.
  [[nodiscard]] std::string resolved_yaml() const;

 private:
  ScenarioSource source_;
  std::unique_ptr<Setup> setup_;
  Schema schema_;
};

/// The command that runs one trial of a scenario.
std::string replay_command(const ScenarioSource& source, TrialId trial, const std::string& command = "run");

}  // namespace plumbline
