#include "calibration_routine.hpp"

#include <span>
#include <utility>

namespace plumbline {

Routine Routine::of_joint_poses(const std::vector<JointVector>& poses) {
  Routine routine{.start = poses.front()};
  for (size_t i = 1; i < poses.size(); ++i) routine.moves.push_back({poses[i]});
  return routine;
}

Routine Routine::two_way(const RobotModel& robot) {
  std::vector<JointVector> poses{robot.rest_joints()};
  for (const int from_end : {2, 2, 1, 1}) {
    poses.push_back(poses.back());
    poses.back()[std::max<Eigen::Index>(0, poses.back().size() - from_end)] += 0.3;
  }
  return of_joint_poses(poses);
}

Routine Routine::planned(const Testbed& testbed, const PlanOptions& options) {
  const CalibrationPlan plan = plan_calibration(testbed.robot, options);
  const BaseLimits& base = testbed.simulator.base;
  Routine routine{.start = plan.stops.front().joints, .floor_readings = plan.floor_readings};
  for (const PlannedStop& stop : std::span(plan.stops).subspan(1)) {
    // A command that lasts at least as long as its ramp covers its speed times its duration.
    const double duration = std::max(
        {std::abs(stop.drive) / base.speed, std::sqrt(std::abs(stop.drive) / base.acceleration),
         std::abs(stop.turn) / base.turn_rate, std::sqrt(std::abs(stop.turn) / base.turn_acceleration)});
    routine.moves.push_back(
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

RoutineRunner::RoutineRunner(const Testbed& testbed, const Routine& routine, TrialId trial)
    : testbed_(testbed),
      routine_(routine),
      simulator_(testbed.simulator, testbed.robot, trial, {.joints = routine.start}),
      targets_(routine.start),
      at_rest_from_(testbed.ticks(routine.settle_time)) {
  data_.world_from_head.reserve(routine.moves.size() + 1);
  data_.map_from_device.reserve(routine.moves.size() + 1);
}

double RoutineRunner::joint_time(const JointVector& from, const Move& move) const {
  double longest = 0;
  for (int i = 0; i < from.size(); ++i) {
    longest = std::max(longest, std::abs(move.joints[i] - from[i]) /
                                    std::min(routine_.joint_speed, testbed_.robot.chain_joint(i).max_speed));
  }
  return longest;
}

double RoutineRunner::time_to_rest(const JointVector& from, const Move& move) const {
  const BaseLimits& base = testbed_.simulator.base;
  const NoiseSettings& noise = testbed_.simulator.noise;
  const double braking = std::max(std::abs(move.velocity.forward) / base.acceleration,
                                  std::abs(move.velocity.turn) / base.turn_acceleration);
  // A reading at rest waits until late sensors have caught up.
  const double sensor_delay =
      std::max(noise.joint_lag + 5 * (noise.joint_jitter + noise.joint_filter), noise.device_latency);
  return std::max(joint_time(from, move), move.duration + braking) + routine_.settle_time + sensor_delay;
}

double RoutineRunner::expected_duration() const {
  double total = routine_.settle_time;
  const JointVector* from = &routine_.start;
  for (const Move& move : routine_.moves) total += time_to_rest(*std::exchange(from, &move.joints), move);
  return total;
}

void RoutineRunner::begin_move() {
  const Move& move = routine_.moves[stop_ - 1];
  elapsed_ = 0;
  velocity_ = move.velocity;
  joints_until_ = std::max<std::int64_t>(1, testbed_.ticks(joint_time(targets_, move)));
  joint_step_ = (move.joints - targets_) / joints_until_;
  drive_until_ = testbed_.ticks(move.duration);
  at_rest_from_ = testbed_.ticks(time_to_rest(targets_, move));
}

void RoutineRunner::read_stop(const StampedPose& device) {
  data_.map_from_device.push_back(device);
  data_.world_from_head.push_back(
      {device.time, to_pose(simulator_.odometry()) * testbed_.robot.foot_from_head(simulator_.encoders())});
  for (int i = 0; i < routine_.floor_readings; ++i) data_.floor.push_back(simulator_.floor_reading(i));
}

void RoutineRunner::step() {
  if (elapsed_ < joints_until_) targets_ += joint_step_;
  simulator_.step(targets_, elapsed_ < drive_until_ ? velocity_ : BaseVelocity{});
  if (++elapsed_ < at_rest_from_) return;
  if (const auto device = simulator_.device_pose()) {
    read_stop(*device);
    if (++stop_ <= routine_.moves.size()) begin_move();
  } else if (elapsed_ > at_rest_from_ + testbed_.ticks(120)) {
    throw std::runtime_error("The device stayed silent for two minutes at a stop.");
  }
}

CalibrationData run_routine(const Testbed& testbed, const Routine& routine, TrialId trial) {
  RoutineRunner runner(testbed, routine, trial);
  while (!runner.finished()) runner.step();
  return runner.data();
}

Pose calibrate_beforehand(const Testbed& testbed, const Routine& routine, CalibrationMethod method,
                          TrialId trial) {
  Testbed before_any_slip = testbed;
  before_any_slip.simulator.device.slip = {};
  const CalibrationData data = run_routine(before_any_slip, routine, {~trial.seed, trial.trial});
  const CalibrationSummary summary = calibrate(data, simulated_options(method));
  if (!summary.calibration)
    throw std::runtime_error("The calibration before the run failed. " + summary.failure);
  return summary.calibration->head_from_device;
}

}  // namespace plumbline
