#pragma once

#include "engine/motion/stops.hpp"
#include "plumbline/calibration_plan.hpp"

namespace plumbline {

/// The stops of a calibration, and what is read at each besides the two poses.
struct Routine {
  Stops stops;
  int floor_readings = 0;

  /// The paper's five head poses, for a robot's pan and tilt joints, or else its last two.
  static Routine two_way(const RobotModel& robot);
  /// The stops that plan_calibration() chooses for a device with the usual noise.
  static Routine planned(const Testbed& testbed, const PlanOptions& options);
};

DeviceNoise device_noise(const Testbed& testbed);

/// Simulated recordings have no slips of convention, and looking for them would fail the noisiest trials of a
/// study.
inline const CalibrationOptions kSimulatedAtRest{.pairing = Pairing::kAtRest, .check_conventions = false};

/// Takes a robot through any motion and gathers what it measures.
class CalibrationRecorder {
 public:
  /// The testbed must outlive the recorder.
  CalibrationRecorder(const Testbed& testbed, std::unique_ptr<Motion> motion, int floor_readings,
                      TrialId trial);

  /// Advances one tick. Those of a wait are only counted, and simulated together once they are needed.
  void step() {
    if (tick_++ >= wait_until_) move_and_read();
  }
  /// Steps to the motion's end.
  const CalibrationData& finish();

  [[nodiscard]] const Motion& motion() const { return *motion_; }
  /// Ask again after each step: that brings it up to date.
  [[nodiscard]] const Simulator& simulator() const;
  [[nodiscard]] const CalibrationData& data() const { return data_; }

 private:
  void move_and_read();

  const RobotModel& robot_;
  std::unique_ptr<Motion> motion_;
  WaitingMotion* waiting_motion_;  ///< The same, if it is one.
  int floor_readings_;
  mutable Simulator simulator_;
  std::int64_t tick_ = 0;
  std::int64_t wait_until_ = 0;  ///< The last tick of the latest wait.
  JointVector waiting_joints_;
  CalibrationData data_;
};

/// Calibrates the testbed's robot in a run of its own, with noise independent of the trial's. Throws if that
/// fails.
Pose calibrate_beforehand(const Testbed& testbed, const Routine& routine, CalibrationMethod method,
                          TrialId trial);

}  // namespace plumbline
