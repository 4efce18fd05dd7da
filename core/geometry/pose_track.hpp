#pragma once

#include <optional>

#include "plumbline/measurements.hpp"

namespace plumbline {

/// A trajectory in time order that can be read at any instant.
class PoseTrack {
 public:
  /// Sorts the poses by time and keeps the first of any that share a stamp.
  explicit PoseTrack(Trajectory poses);

  /// The interpolated pose; nothing outside the track or inside a gap.
  [[nodiscard]] std::optional<Pose> at(double time) const;

  [[nodiscard]] const Trajectory& poses() const { return poses_; }
  [[nodiscard]] double start() const { return poses_.empty() ? 0 : poses_.front().time; }
  [[nodiscard]] double end() const { return poses_.empty() ? 0 : poses_.back().time; }
  /// The usual time between poses.
  [[nodiscard]] double period() const { return period_; }

 private:
  Trajectory poses_;
  double period_ = 0;
  double longest_step_ = 0;  ///< A longer step is a gap.
};

}  // namespace plumbline
