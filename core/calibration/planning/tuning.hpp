#pragma once

#include <cstddef>

namespace plumbline {

/// Choosing the stops of a calibration.
struct StopPlanTuning {
  /// m. A rotation error counts as the displacement that it causes this far away.
  double error_arm = 0.2;
  /// Bounds the cost of the exchange.
  int most_poses = 500;
  /// m and rad, so that no noise gives finite information.
  double least_sigma = 1e-5;
  /// Joint poses to choose from; each pass tries all of them at each stop.
  std::size_t candidates = 300;
  /// Of a joint's range, since the best poses lie on its limits.
  double stretch = 1.3;
  /// Half of what the stretch adds, to centre it.
  double overhang = 0.15;
  /// Of the range, so that no joint is driven against its stop.
  double lowest = 0.02;
  /// Likewise.
  double highest = 0.98;
  /// Information that keeps the first sums invertible.
  double prior = 1e-2;
  /// At most; the exchange usually settles sooner.
  int joint_passes = 6;
  /// Over all stops. Each trial costs a whole bound.
  std::size_t drive_passes = 3;
  /// Stops. Longer drives keep the starting pattern, to bound the cost.
  std::size_t most_optimised = 40;
  /// rad. A joint with more range than this, three quarters of a turn, uses only half a turn of it, so that
  /// no move goes the long way round.
  double wide_range = 4.71;
  /// Times `candidates`: the poses to try in finding that many clear of the floor.
  std::size_t oversampling = 10;
  /// m between a link and the floor, for a sagging joint and for what `move_step` passes over.
  double link_clearance = 0.05;
  /// m between the head's origin and the floor. The device may reach this far from it in any direction.
  double device_clearance = 0.25;
  /// m. A part that never rises above this is meant to touch the floor.
  double on_floor = 0.005;
  /// rad or m between the poses at which a move is checked.
  double move_step = 0.04;
};
inline constexpr StopPlanTuning kStopPlan;

}  // namespace plumbline
