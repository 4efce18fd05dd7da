#pragma once

#include "correction/replay.hpp"
#include "plumbline/calibration.hpp"

namespace plumbline {

/// How a recording of the arm is played to a Localizer.
struct ArmRecipe {
  double lag = 0.27;  ///< s that the time offset leaves.
  double speed = 0;   ///< m/s at most, of a base that stops and goes.
  bool odometry = false;
  double start = 0;  ///< s of the recording that are cut off.
};

struct ArmErrors {
  double rms = 0;                ///< m
  double largest = 0;            ///< m
  double largest_heading = 0;    ///< rad
  double within_two_sigmas = 0;  ///< The share of the positions inside the reported ellipse of 2 sigma.
  int alarms = 0;  ///< Estimates that say that the mount has moved, or that the tracker runs away.
  FootEstimate last;
};

/// A public recording of a headset on an arm. The arm's base is the foot, and stands at the origin of the
/// device's map.
struct RealArm {
  /// The two in PLUMBLINE_DATASETS. Each is to be localized with the other's mount.
  static const std::array<RealArm, 2>& both();

  /// Moves the device's map along a known path, so that its errors stay real. They count from 5 s after the
  /// arm first moves.
  [[nodiscard]] ArmErrors errors(const ArmRecipe& recipe, const Pose& head_from_device,
                                 Correction correction) const;

  std::string name;
  CalibrationData data;
  Calibration own;
};

}  // namespace plumbline
