#pragma once

#include <optional>

#include "engine/scenario.hpp"

namespace plumbline {

inline constexpr const char* kHeadlessCommands =
    "The commands run, sweep, reproduce, calibrate, localize, plan, navigate and slam need none; for a "
    "picture, use 'xvfb-run plumbline gui --screenshot FILE.png'.";

inline constexpr Range kSpeeds{0.0625, 32};

struct GuiOptions {
  std::string scenario = "head_shake";
  std::vector<std::string> settings;
  TrialId trial;
  std::optional<double> at;     ///< Start paused at this time.
  std::string screenshot;       ///< Write this file and close.
  std::string record;           ///< Write an animation to this file and close.
  std::optional<double> until;  ///< Where the animation ends, if not with the run.
  double speed = 1;
  std::vector<std::string> hide;        ///< Names in the legends.
  std::vector<std::string> pin;         ///< KEY=VALUE, by which a pinned run differs.
  std::optional<std::uint64_t> trials;  ///< Start a Monte Carlo run of this many.
  bool talk = false;                    ///< Start without the side panel.
  bool benchmark = false;               ///< Time some frames and close.
  int width = 1280;
  int height = 720;
  double scale = 0;
};

struct GuiResult {
  std::string
      json;  ///< As `run` prints it, with no metrics unless the trial has ended; or the benchmark's figures.
  std::string error;  ///< What was wrong with the scenario, if a screenshot shows an error.
};

GuiResult run_gui(const GuiOptions& options);

}  // namespace plumbline
