#include "plumbline/calibration_plan.hpp"

#include <fmt/format.h>

#include <Eigen/Cholesky>
#include <numeric>

#include "error_bound.hpp"
#include "floor_clearance.hpp"
#include "geometry/rotation.hpp"
#include "head_joints.hpp"
#include "plumbline/error.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

using Information = Eigen::Matrix<double, 12, 12>;

double cost_of(const Matrix6& covariance) {
  return covariance.topLeftCorner<3, 3>().trace() +
         square(kStopPlan.error_arm) * covariance.bottomRightCorner<3, 3>().trace();
}

/// What one reading tells about the mount and about the device's map frame. These add up over the poses.
Information information_at(const Pose& world_from_head, const DeviceNoise& noise) {
  const Matrix3 rotation = world_from_head.rotation.toRotationMatrix();
  Eigen::Matrix<double, 6, 12> jacobian;
  jacobian << rotation, Matrix3::Zero(), Matrix3::Identity(), -skew(world_from_head.translation),
      Matrix3::Zero(), rotation, Matrix3::Zero(), Matrix3::Identity();
  jacobian.topRows<3>() /= std::max(noise.position, kStopPlan.least_sigma);
  jacobian.bottomRows<3>() /= std::max(noise.orientation, kStopPlan.least_sigma);
  return jacobian.transpose() * jacobian;
}

double cost_of(const Information& information) {
  const Matrix6 of_map = information.bottomRightCorner<6, 6>();
  const Matrix6 shared = information.bottomLeftCorner<6, 6>();
  const Matrix6 of_mount =
      information.topLeftCorner<6, 6>() - shared.transpose() * of_map.llt().solve(shared);
  return cost_of(Matrix6(of_mount.llt().solve(Matrix6::Identity())));
}

/// The least and the most position that a plan may use.
std::pair<double, double> planned_range(const Joint& joint) {
  if (joint.kind == Joint::Kind::kPrismatic || joint.upper - joint.lower <= kStopPlan.wide_range)
    return {joint.lower, joint.upper};
  const double least = std::clamp(-kPi / 2, joint.lower, joint.upper - kPi);
  return {least, least + kPi};
}

/// Joint poses spread evenly through the limits (a Halton sequence), stretched so that many lie on them.
std::vector<JointVector> spread_poses(const RobotModel& robot, const std::vector<int>& joints, size_t count) {
  constexpr std::array<int, kMaxChainJoints> kPrimes{2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37};
  std::vector<JointVector> poses(count, robot.rest_joints());
  for (size_t i = 0; i < poses.size(); ++i) {
    for (size_t j = 0; j < joints.size(); ++j) {
      double fraction = 0;
      double digit = 1;
      for (size_t rest = i + 1; rest > 0; rest /= kPrimes[j]) {
        digit /= kPrimes[j];
        fraction += digit * (rest % kPrimes[j]);
      }
      const auto [least, most] = planned_range(robot.chain_joint(joints[j]));
      poses[i][joints[j]] = std::lerp(
          least, most,
          std::clamp(kStopPlan.stretch * fraction - kStopPlan.overhang, kStopPlan.lowest, kStopPlan.highest));
    }
  }
  return poses;
}

/// Fedorov's exchange: each pose in turn gives way to the candidate that does best with the others.
std::vector<JointVector> best_poses(const RobotModel& robot, const std::vector<JointVector>& candidates,
                                    int first_joint, const PlanOptions& options) {
  std::vector<Information> gains(candidates.size());
  std::ranges::transform(candidates, gains.begin(), [&](const JointVector& pose) {
    return information_at(robot.foot_from_head(pose), options.noise);
  });
  std::vector<size_t> chosen(options.poses);
  Information total = kStopPlan.prior * Information::Identity();
  for (size_t i = 0; i < chosen.size(); ++i) total += gains[chosen[i] = i % gains.size()];
  for (int pass = 0; pass < kStopPlan.joint_passes; ++pass) {
    const std::vector<size_t> before = chosen;
    for (size_t& choice : chosen) {
      total -= gains[choice];
      choice = std::ranges::min_element(
                   gains, {}, [&](const Information& gain) { return cost_of(Information(total + gain)); }) -
               gains.begin();
      total += gains[choice];
    }
    if (chosen == before) break;
  }
  // In this order the first joint sweeps its range once.
  std::ranges::stable_sort(chosen, {}, [&](size_t choice) { return candidates[choice][first_joint]; });
  std::vector<JointVector> poses(chosen.size());
  std::ranges::transform(chosen, poses.begin(), [&](size_t choice) { return candidates[choice]; });
  return poses;
}

/// The best stops that keep clear of the floor, on the way too; none if there are no such stops.
std::vector<PlannedStop> plan_joints(const RobotModel& robot, const std::vector<int>& joints,
                                     const PlanOptions& options) {
  const FloorClearance floor(robot, spread_poses(robot, joints, kStopPlan.candidates));
  std::vector<JointVector> candidates;
  for (const JointVector& pose : spread_poses(robot, joints, kStopPlan.oversampling * kStopPlan.candidates)) {
    if (candidates.size() < kStopPlan.candidates && floor.spare(pose) >= 0) candidates.push_back(pose);
  }
  while (!candidates.empty()) {
    const std::vector<JointVector> poses = best_poses(robot, candidates, joints[0], options);
    const size_t offered = candidates.size();
    // A move that dips too low loses its lower end, and the exchange starts again.
    for (size_t i = 1; i < poses.size(); ++i) {
      if (!floor.allows_move(poses[i - 1], poses[i]))
        std::erase(candidates, floor.spare(poses[i - 1]) < floor.spare(poses[i]) ? poses[i - 1] : poses[i]);
    }
    if (candidates.size() < offered) continue;
    std::vector<PlannedStop> stops;
    stops.reserve(poses.size());
    for (const JointVector& pose : poses) stops.push_back({0, 0, pose, robot.foot_from_head(pose)});
    return stops;
  }
  return {};
}

/// All of an arm's. A robot that drives could tip over, and moves only its neck.
std::vector<int> default_joints(const RobotModel& robot) {
  const int count = static_cast<int>(robot.chain.size());
  if (const HeadJoints neck = find_head_joints(robot); robot.drives() && neck.pan && neck.tilt)
    return {std::min(*neck.pan, *neck.tilt), std::max(*neck.pan, *neck.tilt)};
  std::vector<int> joints(robot.drives() ? std::min(count, 2) : count);
  std::iota(joints.begin(), joints.end(), count - static_cast<int>(joints.size()));
  return joints;
}

/// Fills in the stops' poses, and gives them; nothing if the robot would stray too far.
std::optional<std::vector<Pose>> place_stops(const RobotModel& robot, double reach,
                                             std::vector<PlannedStop>& stops) {
  std::vector<Pose> poses;
  PlanarPose foot;
  for (PlannedStop& stop : stops) {
    foot = advance(foot, stop.drive, stop.turn);
    if (foot.position().norm() > reach + 1e-9) return std::nullopt;
    stop.world_from_head = poses.emplace_back(to_pose(foot) * robot.foot_from_head(stop.joints));
  }
  return poses;
}

/// The same exchange over turns and drives. They are kept apart, since odometry is best at each alone.
std::vector<PlannedStop> plan_drives(const RobotModel& robot, const PlanOptions& options) {
  std::vector<PlannedStop> stops(options.poses, {0, 0, robot.rest_joints()});
  // A start that stays within reach: out, turn, turn, back, and a turn to a new direction.
  for (size_t i = 1; i < stops.size(); ++i) {
    stops[i].drive = std::array{options.reach, 0.0, 0.0, options.reach, 0.0}[(i - 1) % 5];
    stops[i].turn = std::array{0.0, kPi / 2, kPi / 2, 0.0, -2 * kPi / 3}[(i - 1) % 5];
  }
  const auto cost = [&] {
    const auto poses = place_stops(robot, options.reach, stops);
    const auto covariance =
        poses ? covariance_bound(*poses, {}, options.noise, options.floor_readings) : std::nullopt;
    return covariance ? cost_of(*covariance) : INFINITY;
  };
  double least = cost();
  for (size_t step = 0;
       stops.size() <= kStopPlan.most_optimised && step < kStopPlan.drive_passes * (stops.size() - 1);
       ++step) {
    PlannedStop& stop = stops[stops.size() - 1 - step % (stops.size() - 1)];
    for (const double size : {-1.0, -0.75, -0.5, 0.5, 0.75, 1.0}) {
      for (const bool turns : {true, false}) {
        const PlannedStop before = stop;
        stop.turn = turns ? size * 5 * kPi / 6 : 0;
        stop.drive = turns ? 0 : size * options.reach;
        if (const double value = cost(); value < least)
          least = value;
        else
          stop = before;
      }
    }
  }
  place_stops(robot, options.reach, stops);
  return stops;
}

std::optional<PredictedError> typical_error(const CalibrationPlan& plan, const DeviceNoise& noise) {
  std::vector<Pose> poses(plan.stops.size());
  std::ranges::transform(plan.stops, poses.begin(), &PlannedStop::world_from_head);
  return predict_error(poses, {Quaternion::Identity(), Vector3::Constant(kStopPlan.error_arm / std::sqrt(3))},
                       noise, plan.floor_readings);
}

}  // namespace

CalibrationPlan plan_calibration(const RobotModel& robot, const PlanOptions& options) {
  if (options.poses < 3 || options.poses > kStopPlan.most_poses) {
    throw InputError(fmt::format("'poses' is {}, but must be from 3 to the limit of {}.", options.poses,
                                 kStopPlan.most_poses));
  }
  if (!(options.reach > 0))
    throw InputError(fmt::format("'reach' is {}, but must be above 0.", options.reach));
  const int count = static_cast<int>(robot.chain.size());
  std::vector<int> joints = options.joints;
  if (joints.size() > robot.chain.size() ||
      std::ranges::any_of(joints, [&](int joint) { return joint < 0 || joint >= count; })) {
    throw InputError(
        fmt::format("'joints' must be places in the robot's chain of {}, each given once.", count));
  }
  if (joints.empty()) joints = default_joints(robot);
  CalibrationPlan plan;
  std::optional<PredictedError> error;
  if (joints.size() >= 2) {
    plan.stops = plan_joints(robot, joints, options);
    if (!plan.stops.empty()) error = typical_error(plan, options.noise);
  }
  if (!error && robot.drives()) {
    plan = {plan_drives(robot, options), options.floor_readings};
    error = typical_error(plan, options.noise);
  }
  if (!error) {
    throw InputError(fmt::format(
        "No plan for the robot '{}' determines the mount. It needs joints that turn the head about two axes "
        "clear of the floor, "
        "or drive wheels and floor readings.",
        robot.name));
  }
  plan.predicted = *error;
  return plan;
}

}  // namespace plumbline
