#include "calibration_routine.hpp"

#include <span>

#include "engine/robot_choices.hpp"

namespace plumbline {

Routine Routine::two_way(const RobotModel& robot) {
  std::vector<JointVector> poses{robot.rest_joints()};
  constexpr double kStep = 0.3;  // rad, as in the paper.
  const int count = static_cast<int>(robot.chain.size());
  auto pan = joint_for(robot, "head_yaw");
  auto tilt = joint_for(robot, "head_pitch");
  if (!pan || !tilt) {
    pan = std::max(0, count - 2);
    tilt = std::max(0, count - 1);
  }
  for (const int place : {*pan, *pan, *tilt, *tilt}) {
    const double above = robot.chain_joint(place).upper - poses.front()[place];
    const double below = poses.front()[place] - robot.chain_joint(place).lower;
    poses.push_back(poses.back());
    poses.back()[place] +=
        above >= std::min(2 * kStep, below) ? std::min(kStep, above / 2) : -std::min(kStep, below / 2);
  }
  return {Stops::at(poses)};
}

Routine Routine::planned(const Testbed& testbed, const PlanOptions& options) {
  const CalibrationPlan plan = plan_calibration(testbed.robot, options);
  const BaseLimits& base = testbed.simulator.base;
  Routine routine{{.start = plan.stops.front().joints}, plan.floor_readings};
  for (const PlannedStop& stop : std::span(plan.stops).subspan(1)) {
    // A command that lasts at least as long as its ramp covers its speed times its duration.
    const double duration = std::max(
        {std::abs(stop.drive) / base.speed, std::sqrt(std::abs(stop.drive) / base.acceleration),
         std::abs(stop.turn) / base.turn_rate, std::sqrt(std::abs(stop.turn) / base.turn_acceleration)});
    routine.stops.moves.push_back(
        {stop.joints,
         duration > 0 ? BaseVelocity{stop.drive / duration, stop.turn / duration} : BaseVelocity{},
         duration});
  }
  return routine;
}

DeviceNoise device_noise(const Testbed& testbed) {
  const NoiseSettings& noise = testbed.simulator.noise;
  return {noise.device_position, noise.device_orientation, noise.floor_point};
}

CalibrationRecorder::CalibrationRecorder(const Testbed& testbed, std::unique_ptr<Motion> motion,
                                         int floor_readings, TrialId trial)
    : robot_(testbed.robot),
      motion_(std::move(motion)),
      waiting_motion_(dynamic_cast<WaitingMotion*>(motion_.get())),
      floor_readings_(floor_readings),
      simulator_(testbed.simulator, robot_, trial, {.joints = motion_->first_joints()}) {
  data_.world_from_head.reserve(motion_->stops());
  data_.map_from_device.reserve(motion_->stops());
}

const Simulator& CalibrationRecorder::simulator() const {
  if (tick_ <= wait_until_) simulator_.hold(waiting_joints_, tick_ - simulator_.tick());
  return simulator_;
}

void CalibrationRecorder::move_and_read() {
  if (tick_ == wait_until_ + 1) simulator_.hold(waiting_joints_, wait_until_ - simulator_.tick());
  const MotionCommand command = motion_->next();
  simulator_.step(command.joints, command.base, command.sideways);
  if (const std::int64_t wait = waiting_motion_ != nullptr ? waiting_motion_->skip_wait() : 0; wait > 0) {
    wait_until_ = tick_ + wait;
    waiting_joints_ = command.joints;
  }
  const auto device = motion_->wants_reading() ? simulator_.device_pose() : std::nullopt;
  if (!device) return;
  data_.map_from_device.push_back(*device);
  data_.world_from_head.push_back(
      {device->time, to_pose(simulator_.odometry()) * robot_.foot_from_head(simulator_.encoders())});
  for (int i = 0; i < floor_readings_; ++i) data_.floor.push_back(simulator_.floor_reading(i));
  motion_->move_on();
}

const CalibrationData& CalibrationRecorder::finish() {
  while (!motion_->finished()) {
    tick_ = std::max(tick_, wait_until_);
    step();
  }
  return data_;
}

Pose calibrate_beforehand(const Testbed& testbed, const Routine& routine, CalibrationMethod method,
                          TrialId trial) {
  Testbed before_any_slip = testbed;
  before_any_slip.simulator.device.slip = {};
  CalibrationRecorder recorder(before_any_slip, routine.stops.play(before_any_slip), routine.floor_readings,
                               {~trial.seed, trial.trial});
  CalibrationOptions options = kSimulatedAtRest;
  options.method = method;
  const CalibrationSummary summary = calibrate(recorder.finish(), options);
  if (recorder.simulator().has_fallen()) throw std::runtime_error(kFallen);
  if (!summary.calibration)
    throw std::runtime_error("The calibration before the run failed. " + summary.failure);
  return summary.calibration->head_from_device;
}

}  // namespace plumbline
