#pragma once

#include "sweep_plan.hpp"

namespace plumbline {

/// The warnings about the cells' keys, each said once.
std::vector<std::string> plan_warnings(const SweepPlan& plan);

/// The sentences that say which parts of each cell's robot were chosen, each once.
std::vector<std::string> plan_choices(const SweepPlan& plan);

/// The simulator's warnings over many trials. Those that differ only in their figures count as one.
class TrialWarnings {
 public:
  void add(const Outcome& outcome);
  [[nodiscard]] const std::vector<std::string>& texts() const { return texts_; }

 private:
  std::vector<std::string> subjects_;
  std::vector<std::string> texts_;
};

}  // namespace plumbline
