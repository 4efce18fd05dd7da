#pragma once

#include "twin.hpp"

// What a twin says of its rig.

namespace plumbline {

/// The errors of calibrations from recordings of one length. They are NaN if every trial failed.
struct ErrorAtDuration {
  double seconds = 0;
  int trials = 0;
  int failed = 0;
  double position = 0;          ///< m, the median.
  double largest_position = 0;  ///< m
  double axis = 0;              ///< rad, the median over the x and y axes.
  std::string failure;          ///< The first trial's that failed.
};

/// Runs a trial of `seconds` from each start, given in s after the motion's first stamp.
ErrorAtDuration predict_stretches(const Twin& twin, double seconds, const std::vector<double>& starts);

/// `count` starts that spread stretches of `seconds` evenly over the time from `first` to `last`.
std::vector<double> spread_starts(double first, double last, double seconds, int count);

/// The error against the length of the recording, from a number of trials that does not grow with the motion.
std::vector<ErrorAtDuration> predict_lengths(const Twin& twin);

/// Moves 'motion.start' past an opening that cannot give a mount, such as one without turns, so that short
/// replays have an answer. It stays where it is unless a usable stretch comes early.
void skip_useless_opening(Twin& twin);

struct TwinComparison {
  double seconds = 0;  ///< Of the stretch compared, from the first move.
  Disagreement real;
  Disagreement simulated;  ///< Empty if the twin's recordings gave no mount.
};

/// The rig and its twin over the same motion, each after its own calibration.
TwinComparison compare_twin(const Twin& twin, const CalibrationData& data, const Calibration& calibration);

/// The rows from `first` to `last`, which are stamps.
Trajectory poses_between(const Trajectory& poses, double first, double last);

}  // namespace plumbline
