#include "experiment.hpp"

namespace plumbline {

Outcome run_trial(const Setup& setup, TrialId trial) {
  try {
    const auto experiment = setup.start(trial);
    while (!experiment->finished()) experiment->step();
    return experiment->outcome();
  } catch (const std::bad_alloc&) {
    throw;  // This says nothing about the trial, and must not be stored as its result.
  } catch (const std::exception& error) {
    return {.failure = error.what()};
  }
}

}  // namespace plumbline
