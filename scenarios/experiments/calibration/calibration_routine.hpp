#pragma once

#include "engine/testbed.hpp"
#include "plumbline/calibration_plan.hpp"

namespace plumbline {

/// The way from one stop to the next.
struct Move {
  JointVector joints;     ///< Where the joints end.
  BaseVelocity velocity;  ///< Commanded for `duration`.
  double duration = 0;    ///< s
};

/// Stops at which the robot, at rest, reads its own pose and the device's.
struct Routine {
  JointVector start;
  std::vector<Move> moves;
  double joint_speed = 1;    ///< rad/s
  double settle_time = 0.3;  ///< s
  int floor_readings = 0;    ///< At each stop.

  /// Stops at these joint angles, with the base still.
  static Routine of_joint_poses(const std::vector<JointVector>& poses);
  /// The paper's five head poses, for the last two joints of a robot's chain.
  static Routine two_way(const RobotModel& robot);
  /// The stops that plan_calibration() chooses for a device with the usual noise.
  static Routine planned(const Testbed& testbed, const PlanOptions& options);
};

DeviceNoise device_noise(const Testbed& testbed);

/// Simulated recordings have no slips of convention, and looking for them would fail the noisiest trials of a
/// study.
inline CalibrationOptions simulated_options(CalibrationMethod method) {
  return {.method = method, .pairing = Pairing::kAtRest, .check_conventions = false};
}

/// Takes a robot through a routine and gathers what it measures.
class RoutineRunner {
 public:
  /// Both arguments must outlive the runner.
  RoutineRunner(const Testbed& testbed, const Routine& routine, TrialId trial);

  void step();
  [[nodiscard]] bool finished() const { return stop_ > routine_.moves.size(); }
  [[nodiscard]] const Simulator& simulator() const { return simulator_; }
  [[nodiscard]] const CalibrationData& data() const { return data_; }
  [[nodiscard]] size_t stops() const { return routine_.moves.size() + 1; }
  [[nodiscard]] double expected_duration() const;

 private:
  [[nodiscard]] double joint_time(const JointVector& from, const Move& move) const;
  /// From the start of a move to the reading after it.
  [[nodiscard]] double time_to_rest(const JointVector& from, const Move& move) const;
  void begin_move();
  void read_stop(const StampedPose& device);

  const Testbed& testbed_;
  const Routine& routine_;
  Simulator simulator_;
  CalibrationData data_;
  size_t stop_ = 0;  ///< The one being approached.
  JointVector targets_;
  JointVector joint_step_;
  BaseVelocity velocity_;
  std::int64_t elapsed_ = 0;  ///< Ticks since the last stop, as are the three below.
  std::int64_t joints_until_ = 0;
  std::int64_t drive_until_ = 0;
  std::int64_t at_rest_from_ = 0;
};

CalibrationData run_routine(const Testbed& testbed, const Routine& routine, TrialId trial);

/// Calibrates the testbed's robot in a run of its own, with noise independent of the trial's. Throws if that
/// fails.
Pose calibrate_beforehand(const Testbed& testbed, const Routine& routine, CalibrationMethod method,
                          TrialId trial);

}  // namespace plumbline
