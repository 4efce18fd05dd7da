#pragma once

#include "reproduce.hpp"

namespace plumbline {

/// How `best` fares in one cell of the study `troubles`. Drifts are the trials' largest, averaged, in m.
struct TroubleScore {
  std::string trouble;
  std::string scenario;
  double best = 0;
  double rule = 0;  ///< The better of the head pivot and the device pivot.
  size_t failed = 0;
  size_t false_alarms = 0;  ///< Trials that asked for a calibration although the mount was right.

  /// What `best` promises never to exceed.
  [[nodiscard]] double allowed() const { return 1.1 * rule + 0.001; }
};

/// Runs the shipped study. The scenario changes fastest.
std::vector<TroubleScore> score_troubles(size_t trials, std::uint64_t seed);

void add_troubles(Report& report);

}  // namespace plumbline
