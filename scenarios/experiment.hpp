#pragma once

#include <array>
#include <memory>
#include <string>
#include <vector>

#include "output_files.hpp"
#include "plumbline/simulator.hpp"
#include "schema.hpp"

namespace plumbline {

/// Colours by role. The reports and the window give each the same look.
enum class Color { kBlack, kOrange, kSky, kGreen, kYellow, kBlue, kVermilion, kPurple, kGrey };

inline constexpr std::array kAxisColors{Color::kVermilion, Color::kGreen, Color::kBlue};

/// The present value of something worth plotting against time.
struct Signal {
  std::string panel;  ///< Signals with the same panel share a plot. It names the quantity and its unit.
  std::string name;
  double value = 0;  ///< NaN while there is none.
  Color color = Color::kBlack;
  bool dashed = false;
};

struct Outcome {
  /// In the order of Setup::metric_names(), with NaN for one that does not apply. Empty if the trial failed.
  std::vector<double> metrics;
  std::string failure;
};

/// One trial, advanced a tick at a time. Headless runs, sweeps and the window all drive this object.
class Experiment {
 public:
  virtual ~Experiment() = default;

  virtual void step() = 0;
  [[nodiscard]] virtual bool finished() const = 0;
  [[nodiscard]] virtual const Simulator& simulator() const = 0;
  [[nodiscard]] virtual Outcome outcome() const = 0;
  /// The same signals in the same order on every tick.
  [[nodiscard]] virtual std::vector<Signal> signals() const = 0;
  /// Files for `run --out`. One named as a standard recording replaces it.
  [[nodiscard]] virtual OutputFiles exports() const { return {}; }
};

/// The settings of one kind of experiment, and what all its trials share. It is constant once prepared.
class Setup {
 public:
  virtual ~Setup() = default;

  /// Binds the keys to the settings.
  virtual void describe(Schema& schema) = 0;
  /// Loads what the settings name, from paths relative to `folder`. Throws InputError for a bad combination.
  virtual void prepare(const std::filesystem::path& folder) = 0;
  [[nodiscard]] virtual const RobotModel& robot() const = 0;
  [[nodiscard]] virtual std::vector<std::string> metric_names() const = 0;
  /// The least mean that theory allows each metric; empty if none is known.
  [[nodiscard]] virtual std::vector<double> bounds() const { return {}; }
  /// The setup must outlive the experiment.
  [[nodiscard]] virtual std::unique_ptr<Experiment> start(TrialId trial) const = 0;
};

/// Runs a trial to its end. Anything that goes wrong in it becomes the outcome's failure.
Outcome run_trial(const Setup& setup, TrialId trial);

}  // namespace plumbline
