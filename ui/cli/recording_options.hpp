#pragma once

#include "calibration/checks/readings.hpp"
#include "command_line.hpp"
#include "io/recordings/layout_choice.hpp"

namespace plumbline {

/// Poses in metres and right-handed axes, and how they were made of their file.
struct PoseRecording {
  PoseLog log;
  FileReading reading;
  std::string columns;  ///< Given or guessed; else empty.

  /// What a calibration that ended in these mends must store, so that the columns are part of them.
  [[nodiscard]] RecordingConventions with_columns(RecordingConventions mended) const;
};

/// How to read one pose file: --ROLE, and the options that settle its conventions.
class RecordingOptions {
 public:
  explicit RecordingOptions(std::string role, std::string path = "")
      : role_(std::move(role)), path_(std::move(path)) {}

  void declare(Options& options, const std::string& help, bool required = true);
  /// Lets a calibration's mends stand in for the options that were not given, so that none applies twice.
  /// Returns a warning for each that an option overrules.
  std::vector<std::string> adopt(const RecordingConventions& mended);

  [[nodiscard]] PoseSource source() const;
  /// Completes what was read from source(): a quaternion order that was given overrules a header.
  [[nodiscard]] PoseRecording finish(PoseLog log, const std::string& guessed_columns = "") const;
  [[nodiscard]] PoseRecording read_recording() const;
  [[nodiscard]] PoseLog read() const { return read_recording().log; }
  /// Floor readings in this recording's units, axes and clock.
  [[nodiscard]] FloorLog read_floor(const std::string& file) const;

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] bool scale_is_unknown() const { return scale_ == "auto"; }
  [[nodiscard]] std::optional<TimeUnit> time_unit() const;
  [[nodiscard]] PoseConventions conventions() const;

 private:
  std::string role_;
  std::string path_;
  std::string times_;
  std::string columns_;
  std::string frame_;       ///< Empty if not given.
  std::string quaternion_;  ///< Likewise.
  std::string time_unit_ = "auto";
  std::string scale_;
  bool inverted_ = false;
  RecordingConventions adopted_;  ///< Without its columns, which are in columns_ or adopted_order_.
  std::optional<int> adopted_order_;
};

/// The mends in words, for messages; none if the poses are taken as they are.
std::vector<std::string> mends_in_words(const RecordingConventions& mended);

}  // namespace plumbline
