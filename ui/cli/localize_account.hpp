#pragma once

#include "correction/corrector.hpp"
#include "correction/replay.hpp"
#include "plumbline/files.hpp"

namespace plumbline {

/// One input of `localize`, as it was read.
struct LocalizeInput {
  std::string role;  ///< Its option's name, without the dashes.
  std::string path;
  size_t rows = 0;  ///< Skipped ones included.
};

/// What `localize` was given, and what came of it.
struct Localization {
  const CorrectionEntry& correction;
  Calibration calibration;
  LocalizerOptions options;
  RecordingConventions device_mends;    ///< From the options and the calibration together.
  std::vector<std::string> head_mends;  ///< Those of the robot's that --head needed too, in words.
  bool offset_was_given = false;
  std::vector<LocalizeInput> inputs;
  std::vector<std::string> reading_warnings;
  LocalizerLog log;
  ReplayedLog result;

  /// The device's rows, which are also the estimates', from the earliest to the latest.
  [[nodiscard]] std::vector<size_t> rows_in_time() const;
};

struct LocalizeAccount {
  std::string text;
  std::string json;
  std::vector<std::string> warnings;
};

/// What was done to the data and what was found, for people and for programs.
LocalizeAccount account_of(const Localization& run);

/// An SVG of the footprint from above, and of its drift and the lag over time.
std::string plot_of(const Localization& run);

}  // namespace plumbline
