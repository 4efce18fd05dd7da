#pragma once

#include "plumbline/calibration.hpp"

namespace plumbline {

/// One side of a list of stops was read while the robot was still on its way. That shortens the travel as a
/// wrong scale would, but the turns too.
struct EarlyReadings {
  std::string finding;     ///< The cause and the remedy, in whole sentences.
  std::string condition;   ///< The cause as a clause.
  CalibrationData mended;  ///< With the other side taken back along straight moves to the same instants.
};

/// For lists of equal length, in the order in which they were taken.
std::optional<EarlyReadings> find_early_readings(const CalibrationData& data);

}  // namespace plumbline
