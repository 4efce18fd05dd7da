#include "experiment.hpp"

namespace plumbline {

std::vector<std::string> Setup::metric_names() const {
  std::vector<std::string> names;
  for (const Metric& metric : metrics()) names.push_back(metric.name);
  return names;
}

Outcome outcome_of(const Experiment& experiment) {
  const Simulator& simulator = experiment.simulator();
  Outcome outcome = simulator.has_fallen() ? Outcome{.failure = kFallen} : experiment.outcome();
  outcome.warnings = simulator.warnings();
  return outcome;
}

Scene scene_of(const Experiment& experiment) {
  const Simulator& simulator = experiment.simulator();
  Scene scene{simulator.true_world_from_foot(), simulator.true_joints(), simulator.true_world_from_device()};
  experiment.draw(scene);
  if (simulator.has_fallen()) scene.status = kFallen;
  for (const std::string& warning : simulator.warnings()) scene.status += "\nWarning: " + warning;
  return scene;
}

std::vector<std::string> panels_of(const std::vector<Signal>& signals) {
  std::vector<std::string> panels;
  for (const Signal& signal : signals) {
    if (std::ranges::find(panels, signal.panel) == panels.end()) panels.push_back(signal.panel);
  }
  return panels;
}

Outcome run_trial(const Setup& setup, TrialId trial) {
  try {
    const auto experiment = setup.start(trial);
    while (!experiment->finished()) experiment->step();
    return outcome_of(*experiment);
  } catch (const std::bad_alloc&) {
    throw;  // This says nothing about the trial, and must not be stored as its result.
  } catch (const std::exception& error) {
    return {.failure = error.what()};
  }
}

}  // namespace plumbline
