#pragma once

#include <limits>

#include "command_line.hpp"
#include "engine/scenario.hpp"

namespace plumbline {

/// The options of every command that runs a scenario.
struct ScenarioOptions {
  std::vector<std::string> settings;
  std::uint64_t seed = 1;
  std::uint64_t trial = 0;

  void declare(Options& options, bool with_trial) {
    options.repeated("--set", "KEY=VALUE", settings, "Change a scenario key; may be repeated");
    options.count("--seed", seed, 0, std::numeric_limits<std::uint64_t>::max(),
                  "Seed of the random draws (default 1)");
    if (with_trial)
      options.count("--trial", trial, 0, std::numeric_limits<std::uint32_t>::max(),
                    "Which trial of that seed (default 0)");
  }

  [[nodiscard]] TrialId trial_id() const { return {seed, static_cast<std::uint32_t>(trial)}; }
};

}  // namespace plumbline
