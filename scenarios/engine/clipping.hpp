#pragma once

#include <string>

#include "schema.hpp"

// Warnings for values that the simulator cuts down to a limit.

namespace plumbline {

/// A size and where it comes from, in words that name its keys.
struct Amount {
  std::string source;
  double value = 0;
};

/// m/s at which the slower wheel's motor can move its rim; 0 without wheels.
double top_rim_speed(const RobotModel& robot);

/// The value of one key.
Amount key_amount(const std::string& key, double value);

/// Warns if the magnitude of `asked` exceeds the limit.
void warn_above(KeyWarnings& warnings, const Amount& asked, const Amount& limit, const std::string& unit);
/// Warns if the positions that `keys` ask of a joint leave its range.
void warn_beyond_range(KeyWarnings& warnings, const std::string& keys, const Joint& joint, Range asked);
/// The nearest to `asked` that the joint can do: shifted into its range, and only then narrowed, to that
/// range and to `widest`. Warns if that is a change.
Range fit_to_joint(KeyWarnings& warnings, const std::string& keys, const Joint& joint, Range asked,
                   double widest);
/// Warns if the speed that `keys` ask of a joint exceeds its own.
void warn_beyond_speed(KeyWarnings& warnings, const std::string& keys, const Joint& joint, double speed);

}  // namespace plumbline
