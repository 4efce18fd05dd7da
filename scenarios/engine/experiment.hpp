#pragma once

#include <array>
#include <memory>
#include <string>
#include <vector>

#include "io/text/output_files.hpp"
#include "plumbline/simulator.hpp"
#include "scene.hpp"
#include "schema.hpp"

namespace plumbline {

/// The present value of something worth plotting against time.
struct Signal {
  std::string panel;  ///< Signals with the same panel share a plot. It names the quantity and its unit.
  std::string name;
  double value = 0;  ///< NaN while there is none.
  Color color = Color::kBlack;
  bool dashed = false;
};

/// One number of a trial's outcome, with what a report needs to know of it.
struct Metric {
  std::string name;  ///< With its unit, as in position_error_m.
  /// Neighbouring metrics with the same group share a plot under that name, as each correction's drift does.
  std::string group = name;
  std::string label = name;  ///< Within its group.
  std::optional<Color> color;
  bool leads_group = true;  ///< Whether it stands for its group where only one can be shown.
  bool is_success = false;  ///< 1 for yes and 0 for no. Every other metric is better when lower.
};

struct Outcome {
  /// In the order of Setup::metrics(), with NaN for one that does not apply. Empty if the trial failed.
  std::vector<double> metrics;
  std::string failure;
  std::vector<std::string> warnings;  ///< The simulator's. They are not stored with a sweep.
};

inline constexpr const char* kFallen =
    "The robot fell over. Lower 'device.mass' or 'base.acceleration', move it less, or fold its arms with "
    "'hold'.";

/// Which form of an estimator a result came from. Release 1.0's are all 1.
struct Revision {
  std::string estimator;  ///< With its kind, as in "correction best".
  int number = 1;
};

/// What a scenario is about, and so what to show of it first.
struct Story {
  std::vector<std::string> panels;  ///< The first words of signals' panels. The others follow in their order.
  std::string metric;               ///< Empty for the first.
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
  /// Adds marks, layers and a status to a scene that already has the robot.
  virtual void draw(Scene& scene) const = 0;
  /// In seconds, for a timeline; a guess will do.
  [[nodiscard]] virtual double expected_duration() const = 0;
  [[nodiscard]] virtual std::vector<std::string> warnings() const { return {}; }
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
  [[nodiscard]] virtual std::vector<Metric> metrics() const = 0;
  [[nodiscard]] std::vector<std::string> metric_names() const;
  /// The least mean that theory allows each metric; empty if none is known.
  [[nodiscard]] virtual std::vector<double> bounds() const { return {}; }
  /// Of every estimator that the metrics depend on.
  [[nodiscard]] virtual std::vector<Revision> revisions() const { return {}; }
  [[nodiscard]] virtual Stage stage() const { return {}; }
  [[nodiscard]] virtual Story story() const { return {}; }
  /// The setup must outlive the experiment.
  [[nodiscard]] virtual std::unique_ptr<Experiment> start(TrialId trial) const = 0;
};

/// The experiment's own outcome, unless the robot has fallen, and with the simulator's warnings.
Outcome outcome_of(const Experiment& experiment);
/// Its status tells of a fall and of the simulator's warnings.
Scene scene_of(const Experiment& experiment);
/// The signals' panels, in the order of their first signals.
std::vector<std::string> panels_of(const std::vector<Signal>& signals);

/// Runs a trial to its end. Anything that goes wrong in it becomes the outcome's failure.
Outcome run_trial(const Setup& setup, TrialId trial);

}  // namespace plumbline
