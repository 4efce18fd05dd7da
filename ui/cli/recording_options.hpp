#pragma once

#include "command_line.hpp"
#include "io/recordings/pose_conventions.hpp"

namespace plumbline {

/// How to read one pose file: --ROLE, and the options that settle its conventions.
class RecordingOptions {
 public:
  explicit RecordingOptions(std::string role) : role_(std::move(role)) {}

  void declare(Options& options, const std::string& help, bool required = true);
  /// The poses in metres and right-handed axes.
  [[nodiscard]] PoseLog read() const;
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
  std::string frame_;
  std::string quaternion_;
  std::string time_unit_;
  std::string scale_;
  bool inverted_ = false;
};

}  // namespace plumbline
