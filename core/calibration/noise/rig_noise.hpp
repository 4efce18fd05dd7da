#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plumbline/calibration.hpp"

// The errors of a real rig, in the terms that the simulator has.

namespace plumbline {

/// A level, and whether the recordings could tell it. One that they could not is 0, or a stated default.
struct Fitted {
  double value = 0;
  bool determined = false;
};

/// Sigmas per axis, in m or rad.
struct ErrorLevels {
  Fitted white;
  Fitted wander;  ///< Of a Gauss-Markov error.
  Fitted drift;   ///< Of a random walk, per root second.
};

/// Eq. 18's terms.
struct OdometryLevels {
  Fitted gamma;   ///< Each of its two draws, which no recording can tell apart.
  Fitted bias;    ///< a
  Fitted spread;  ///< b
};

/// Two recordings show only their disagreement. All of it is put down to the device, except the odometry's.
struct RigNoise {
  double robot_rate = 0;   ///< Hz
  double device_rate = 0;  ///< Hz
  ErrorLevels position;
  ErrorLevels orientation;
  Fitted wander_time;                      ///< s
  Fitted jitter;                           ///< s
  Fitted dropout_rate;                     ///< per s
  Fitted dropout_duration;                 ///< s
  Fitted jump_rate;                        ///< per s
  Fitted jump_position;                    ///< m
  Fitted jump_orientation;                 ///< rad
  Fitted scale_error;                      ///< m per m, of the device.
  std::optional<OdometryLevels> odometry;  ///< For a robot that drives on a floor and has no other motion.
  std::vector<std::string> assumptions;    ///< As sentences.
};

struct RigNoiseSummary {
  std::optional<RigNoise> noise;  ///< Empty if the recordings are too short or too still.
  std::string failure;            ///< Then: why, and what to record.
};

/// Fits what is left of two streams after their calibration.
RigNoiseSummary fit_rig_noise(const CalibrationData& data, const Calibration& calibration);

/// How two streams disagree, for laying a simulation over a real rig.
struct Disagreement {
  struct Point {
    double seconds = 0;
    double translation = 0;  ///< m
    double rotation = 0;     ///< rad
  };
  std::vector<Point> variogram;  ///< The median misfit of relative motions, against their span.
  std::vector<Point> series;     ///< The misfit over `series_span`, against the time since the start.
  double series_span = 1;        ///< s
};

Disagreement disagreement_of(const CalibrationData& data, const Calibration& calibration);

}  // namespace plumbline
