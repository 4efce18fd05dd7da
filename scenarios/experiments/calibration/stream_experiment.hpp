#pragma once

#include "calibration/methods.hpp"
#include "engine/motion/motion.hpp"
#include "engine/testbed.hpp"

namespace plumbline {

/// What a calibration from streams needs besides its motion.
struct StreamSettings {
  Testbed testbed;
  std::shared_ptr<const Calibrator> calibrator;
  double clock_offset = 0.237;  ///< s; robot clock = device clock + clock_offset.
  bool use_floor = true;
  /// Whether a trial that leaves only the mount's height undetermined is scored on the rest, and does not
  /// fail.
  bool height_may_be_held = false;
  SharedLayer path;  ///< To draw, if there is one.

  /// Its own keys, without the testbed's.
  void describe(Schema& schema);
};

std::vector<Metric> stream_metrics();

/// Records the robot and the device through any motion, each on its own clock, and calibrates from the two
/// recordings. The settings must outlive the experiment.
std::unique_ptr<Experiment> start_stream(const StreamSettings& settings, std::unique_ptr<Motion> motion,
                                         TrialId trial);

}  // namespace plumbline
