#pragma once

#include "plumbline/calibration.hpp"

namespace plumbline {

/// How well two recordings, as they were read, move as one rigid body. Their units of length may differ.
struct ReadingFit {
  /// The logarithm of the product of the residuals of turn and of travel, each as a share of a move.
  double misfit = 0;
  double margin = 0;         ///< What chance could add to `misfit`, with so many poses.
  bool turns_agree = false;  ///< Whether the recordings can belong together at all.
  Pose head_from_device;     ///< A rough one, in the robot's unit.
  double travel = 0;         ///< Of a usual move, in the robot's unit.
};

/// Which recordings' quaternions may have w first.
struct OpenOrders {
  bool robot = false;
  bool device = false;
};

/// Allows, at a cost, for the slips that calibrate() finds by itself: a file that is inverted, left-handed or
/// has w first. Nothing if the recordings cannot be matched, or hardly move.
std::optional<ReadingFit> fit_readings(const CalibrationData& data, bool share_a_clock, OpenOrders open);

bool give_same_mount(const ReadingFit& first, const ReadingFit& second);

}  // namespace plumbline
