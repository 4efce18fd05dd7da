#pragma once

#include "experiment.hpp"
#include "robot_keys.hpp"

namespace plumbline {

/// What every scenario has: a robot, its device, the physics and the noise.
struct Testbed {
  std::string robot_name = "pepper";
  std::string head_link;
  RobotKeys robot_keys;
  double head_height = 0;
  int only_noise = 0;  ///< A place among noise_source_names().
  SimulatorSettings simulator;
  std::optional<double>
      sensor_wait;                ///< s at each stop of a calibration; without it, the true delays decide.
  double translation_spread = 0;  ///< m; the sigma per axis of each trial's mount about the simulator's.
  double rotation_spread = 0;     ///< rad
  RobotModel robot;               ///< Set by prepare().
  KeyWarnings warnings;           ///< Begun by prepare(); an experiment adds those of its own keys.

  void describe(Schema& schema, const char* robot_help = "pepper, pepper_omni, rover or a URDF file.");
  /// For the experiments that calibrate.
  void describe_sensor_wait(Schema& schema);
  void prepare(const std::filesystem::path& folder);
  /// In place of prepare(), for a body without mass that the caller then puts in `robot`.
  void prepare_stand_in();

  /// Warns if a calibration that rests this long at each stop would read it before a late sensor has caught
  /// up.
  void check_sensor_wait(double settle_time);

  /// The testbed with one trial's mount, and no spread. Every simulator of that trial must be made from it.
  /// If nothing is drawn it is this testbed itself, which must therefore outlive it.
  [[nodiscard]] std::shared_ptr<const Testbed> for_trial(TrialId trial) const;
  [[nodiscard]] bool draws_mount() const { return translation_spread > 0 || rotation_spread > 0; }

  void require_wheels() const;
  /// The centre of the draws, if there is a spread.
  [[nodiscard]] Pose mount() const;
  [[nodiscard]] std::int64_t ticks(double seconds) const { return std::llround(seconds * simulator.rate); }
};

/// The place in the head's chain of the joint that a key or an option names, by itself or by its role.
int joint_named(const RobotModel& robot, const std::string& key, const std::string& joint_name);

/// The same for a list of names.
std::vector<int> joints_named(const RobotModel& robot, const std::string& key, const std::string& list);
/// Each joint's true and reported angle.
void add_joint_signals(const RobotModel& robot, const Simulator& simulator, std::vector<Signal>& signals);

/// Replaces a file's name in a key by its full path, so that the resolved scenario works from any folder.
std::filesystem::path resolve_file(const struct Shipped& shipped, const std::filesystem::path& folder,
                                   std::string& name);

}  // namespace plumbline
