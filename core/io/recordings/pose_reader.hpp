#pragma once

#include "pose_readings.hpp"

namespace plumbline {

/// A text of poses brought to one row for each, with the ways in which its columns can be read.
class PoseTable {
 public:
  /// The text must outlive this.
  PoseTable(const Text& text, PoseFileOptions options);

  [[nodiscard]] const ColumnReadings& readings() const { return readings_; }
  [[nodiscard]] PoseLog read(const PoseLayout& layout) const;
  [[nodiscard]] std::string spelling(const PoseLayout& layout) const { return spell(layout, width_); }
  /// The readings for a message, each on a new line.
  [[nodiscard]] std::string choices() const;

 private:
  [[nodiscard]] const Text& rows() const { return reshaped_ ? *reshaped_ : *source_; }

  const Text* source_;
  PoseFileOptions options_;
  std::optional<Text> reshaped_;
  size_t width_ = 0;
  ColumnReadings readings_;
};

}  // namespace plumbline
