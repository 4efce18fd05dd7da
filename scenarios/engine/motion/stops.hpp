#pragma once

#include "engine/testbed.hpp"
#include "motion.hpp"

namespace plumbline {

/// The way from one stop to the next.
struct Move {
  JointVector joints;     ///< Where the joints end.
  BaseVelocity velocity;  ///< Commanded for `duration`.
  double duration = 0;    ///< s
};

/// A motion that knows how long it will stand still.
class WaitingMotion : public Motion {
 public:
  /// Passes over the coming ticks that keep the last joint targets, do not drive and want no reading, and
  /// returns their number.
  virtual std::int64_t skip_wait() = 0;
};

/// Stops at which the robot waits, at rest, to be read.
struct Stops {
  JointVector start;
  std::vector<Move> moves;
  double joint_speed = 1;    ///< rad/s
  double settle_time = 0.3;  ///< s

  /// Stops at these positions of all the joints, with the base still.
  static Stops at(const std::vector<JointVector>& poses);
  /// The same for some places in the head's chain, with a row of `positions` for each stop, kept within the
  /// joints' limits.
  static Stops at(const RobotModel& robot, const std::vector<int>& joints,
                  const std::vector<double>& positions);

  /// The stops and the testbed must outlive the motion.
  [[nodiscard]] std::unique_ptr<Motion> play(const Testbed& testbed) const;
};

}  // namespace plumbline
