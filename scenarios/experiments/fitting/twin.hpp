#pragma once

#include <variant>

#include "calibration/noise/rig_noise.hpp"
#include "engine/experiment.hpp"

// A rig's twin: the `replay` scenario that has its motion, its mount and its noise.

namespace plumbline {

struct TwinKey {
  using Value = std::variant<double, Vector3, std::string>;
  std::string key;
  Value value;
  bool determined = true;  ///< Whether the recordings could tell it.

  /// As a scenario file has it.
  [[nodiscard]] std::string text() const;
};

struct Twin {
  std::vector<TwinKey> keys;  ///< Every noise key that is not among them is silent.
  std::vector<std::string> assumptions;
  std::vector<std::string> warnings;
  Trajectory motion;      ///< world_from_head as it was recorded, in time order.
  double first_move = 0;  ///< s after the motion's first stamp.
  double last_move = 0;   ///< Likewise.

  /// Adds a key, or replaces its value.
  void set(const std::string& key, TwinKey::Value value, bool determined = true);
  [[nodiscard]] std::vector<std::string> undetermined() const;
  [[nodiscard]] double moving_time() const { return last_move - first_move; }
};

/// The seconds of waiting that a recording begins with, which a short replay should not spend its time on.
double first_move_of(const Trajectory& poses);
/// Where the wait at its end begins, in s after its first stamp.
double last_move_of(const Trajectory& poses);

Twin twin_of(const CalibrationData& data, const Calibration& calibration, const RigNoise& noise);

/// The settings of `replay` with these keys, not yet prepared. `schema` is bound to them.
std::unique_ptr<Setup> replay_setup(const std::vector<TwinKey>& keys, Schema& schema);

/// scenario.yaml and motion.tum.
OutputFiles twin_files(const Twin& twin);

/// Makes the twin drive a robot by its recorded joints. Returns the files that must lie beside the scenario.
/// Throws InputError if the robot cannot replay those joints.
OutputFiles drive_robot(Twin& twin, const std::string& urdf, const std::string& joints,
                        const std::string& head_link);

}  // namespace plumbline
