#pragma once

#include "recording_options.hpp"
#include "report/mount_lines.hpp"

namespace plumbline {

struct SolvedRecordings {
  CalibrationData data;        ///< With every mend applied, so that it fits the mount.
  CalibrationOptions options;  ///< As they were used.
  CalibrationSummary summary;  ///< It has a calibration.
  MountFrames frames;
};

/// The options of a command that starts by calibrating two recordings, and the way from them to the mount.
class CalibrationInput {
 public:
  void declare(Options& options);
  /// Reads, solves and prints the warnings. Throws InputError, or NoAnswer if the data give no mount.
  [[nodiscard]] SolvedRecordings solve(bool keep_diagnostics) const;

  [[nodiscard]] const std::string& robot_path() const { return robot_.path(); }
  [[nodiscard]] const std::string& device_path() const { return device_.path(); }

 private:
  [[nodiscard]] CalibrationOptions parsed_options() const;

  RecordingOptions robot_{"robot"};
  RecordingOptions device_{"device"};
  std::string floor_;
  std::string method_;
  std::string time_offset_ = "auto";
  std::string pairing_;
  std::string height_;
  std::string translation_;
  std::string sigma_;
  std::string noise_;
  bool trust_ = false;
};

}  // namespace plumbline
