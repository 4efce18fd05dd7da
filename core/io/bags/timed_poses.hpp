#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "header_stamps.hpp"
#include "plumbline/pose.hpp"

// Messages on their own clock and the recorder's, and poses between them.

namespace plumbline {

struct MessageTime {
  MessageTime(std::int64_t stamp, std::int64_t logged);

  std::int64_t stamp_ns;
  std::int64_t logged_ns;
};

/// What to add to the stamps of `other` to put them on the clock of `reference`, by the times at which both
/// were recorded. The difference of their delays is part of it. It is 0 if they were not recorded together.
std::int64_t clock_shift(std::vector<MessageTime> reference, const std::vector<MessageTime>& other);

/// With a unit quaternion; nothing if it is not finite, or its quaternion is far from unit length.
std::optional<Pose> usable_pose(const Pose& written);
/// Whether they differ by no more than rounding to single precision would.
bool nearly_equal(const Pose& first, const Pose& second);

struct TimedPose {
  MessageTime time;
  Pose pose;
};

/// Poses on one clock, with rising stamps.
class TimedPoses {
 public:
  TimedPoses() = default;
  /// Takes rows as they were recorded. The warnings of what was left out start with `name`.
  TimedPoses(std::vector<TimedPose> rows, const std::string& name, std::vector<std::string>& warnings);

  /// Interpolated. Nothing before the first row, after the last, or in a long gap over which it moved.
  [[nodiscard]] std::optional<Pose> at(std::int64_t stamp_ns) const;
  [[nodiscard]] bool spans(std::int64_t stamp_ns) const;
  [[nodiscard]] const std::vector<TimedPose>& rows() const { return rows_; }
  [[nodiscard]] std::vector<MessageTime> times() const;

 private:
  std::vector<TimedPose> rows_;
  double longest_step_ = 0;  ///< ns
};

}  // namespace plumbline
