#pragma once

#include "plumbline/calibration.hpp"

// The ways in which the numbers of a recording can be read as poses.

namespace plumbline {

/// A quaternion's order, as the number of places by which x y z w is shifted to the right.
inline constexpr int kWLast = 0;
inline constexpr int kWFirst = 1;
inline constexpr int kQuaternionOrders = 4;

/// That order as column names, such as "qw,qx,qy,qz".
std::string quaternion_columns(int order);

struct FileReading {
  int quaternion_order = kWLast;
  bool left_handed = false;
  bool inverted = false;
  double scale = 1;  ///< Metres per unit.
  /// The order that the file's header or format claims, which need not be the one in use.
  std::optional<int> named_order;

  bool operator==(const FileReading&) const = default;
};

struct Readings {
  FileReading robot;
  FileReading device;

  bool operator==(const Readings&) const = default;
};

/// The pose that `to` makes of the numbers of which `from` made this one.
Pose reread(Pose pose, const FileReading& from, const FileReading& to);
CalibrationData reread(CalibrationData data, const Readings& from, const Readings& to);

/// What is wrong with `from` if `to` is right, with the words that users search for and the options to give.
std::string finding_of(const Readings& from, const Readings& to);
/// As a calibration stores it. An order that overrules a header, or has no name, is kept as the four columns.
RecordingConventions conventions_of(const FileReading& reading);

/// As the public calibrate(), for data that were read in these ways. The messages then know which options
/// were given, and the calibration's mends include them.
CalibrationSummary calibrate(const CalibrationData& data, const CalibrationOptions& options,
                             const Readings& given);

}  // namespace plumbline
