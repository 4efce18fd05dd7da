#pragma once

#include <span>

#include "experiment.hpp"

namespace plumbline {

struct ExperimentKind {
  const char* name;  ///< The value of a scenario's `experiment` key.
  std::unique_ptr<Setup> (*make)();
};

std::span<const ExperimentKind> experiment_kinds();

}  // namespace plumbline
