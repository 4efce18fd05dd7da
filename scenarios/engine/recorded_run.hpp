#pragma once

#include "scenario.hpp"

namespace plumbline {

/// Signals over time.
struct Trace {
  std::vector<double> times;
  std::vector<Signal> signals;              ///< Their names and looks.
  std::vector<std::vector<double>> values;  ///< For each signal, one value for each time.

  void add(double time, std::vector<Signal> now);
  [[nodiscard]] const std::vector<double>& of(std::string_view panel, std::string_view name) const;
  [[nodiscard]] std::string to_csv() const;
};

/// One trial with all that happened in it.
struct RecordedRun {
  Outcome outcome;
  Trace trace;
  Scene scene;  ///< The last.
  std::vector<std::string> warnings;
  OutputFiles recordings;  ///< What the robot and the device would have logged, and the truth.
};

enum class Recording {
  kEverything,
  kEndOnly,  ///< No trace, and only the experiment's own files.
};

RecordedRun record_run(const Scenario& scenario, TrialId trial, Recording recording = Recording::kEverything);

}  // namespace plumbline
