#include "real_arm.hpp"

#include "geometry/conventions.hpp"
#include "geometry/pose_track.hpp"
#include "geometry/rotation.hpp"
#include "geometry/statistics.hpp"
#include "plumbline/files.hpp"
#include "workspace.hpp"

namespace plumbline {
namespace {

RealArm load(const std::string& name, const std::string& robot, const std::string& device, bool unity) {
  RealArm arm{name,
              {read_poses(dataset("poses/" + name + "/" + robot)).poses,
               read_poses(dataset("poses/" + name + "/" + device)).poses}};
  for (auto& [time, pose] : arm.data.map_from_device) {
    if (unity) pose = {from_unity(pose.rotation), from_unity(pose.translation)};
  }
  arm.own = calibrate(arm.data).calibration.value();
  // The map is turned about the vertical and shifted, so it keeps its real tilt.
  const PoseTrack heads(arm.data.world_from_head);
  std::array<std::vector<double>, 4> parts;
  std::optional<Pose> first;
  for (const auto& [time, map_from_device] : arm.data.map_from_device) {
    const auto head = heads.at(time + arm.own.time_offset);
    if (!head) continue;
    const Pose map_from_foot = map_from_device * (*head * arm.own.head_from_device).inverse();
    if (!first) first = to_pose({0, 0, to_planar(map_from_foot).yaw});
    for (int i = 0; i < 3; ++i) parts[i].push_back(map_from_foot.translation[i]);
    parts[3].push_back(to_planar(first->inverse() * map_from_foot).yaw);
  }
  const Pose map_from_foot{first->rotation * rotation_exp({0, 0, median(parts[3])}),
                           {median(parts[0]), median(parts[1]), median(parts[2])}};
  for (auto& [time, pose] : arm.data.map_from_device) pose = map_from_foot.inverse() * pose;
  return arm;
}

/// Every 10 ms. It drives for five seconds of every eight, along a winding way, with ramps of a second.
std::vector<PlanarPose> stop_and_go(double speed, double duration, double scale) {
  std::vector<PlanarPose> path(1);
  for (int tick = 0; tick < 100 * duration + 2; ++tick) {
    const double phase = std::fmod(tick / 100.0, 8);
    const double step = scale * speed / 100 * std::clamp(std::min(phase, 5 - phase), 0.0, 1.0);
    path.push_back(advance(path.back(), step, 1.3 * step * std::sin(0.004 * tick)));
  }
  return path;
}

}  // namespace

const std::array<RealArm, 2>& RealArm::both() {
  static const std::array kArms{load("arm-headset", "calib_tool.csv", "calib_unity.csv", true),
                                load("head-motion", "robot.tum", "device.tum", false)};
  return kArms;
}

ArmErrors RealArm::errors(const ArmRecipe& recipe, const Pose& head_from_device,
                          Correction correction) const {
  const double start = data.map_from_device.front().time;
  const double duration = data.map_from_device.back().time - start;
  const std::vector<PlanarPose> path = stop_and_go(recipe.speed, duration, 1);
  const auto truth = [&](double time) {
    const double place = 100 * std::max(0.0, time - start);
    return interpolate(path.at(static_cast<size_t>(place)), path.at(static_cast<size_t>(place) + 1),
                       place - std::floor(place));
  };
  LocalizerLog log{.time_offset = own.time_offset - recipe.lag};
  for (const auto& [time, pose] : data.map_from_device) {
    if (time >= start + recipe.start) log.map_from_device.push_back({time, to_pose(truth(time)) * pose});
  }
  std::ranges::copy_if(
      data.world_from_head, std::back_inserter(log.foot_from_head),
      [&](const StampedPose& head) { return head.time >= start + recipe.start + log.time_offset; });
  // The wheels report at 50 Hz, and overstate the motion as Eq. 18 has it.
  const std::vector<PlanarPose> reckoned = stop_and_go(recipe.speed, duration, 1.015);
  for (size_t tick = 0; recipe.odometry && tick < reckoned.size(); tick += 2)
    log.odom_from_foot.push_back({start + log.time_offset + tick / 100.0, to_pose(reckoned[tick])});

  const Pose& resting = log.foot_from_head.front().pose;
  const double first_move = std::ranges::find_if(log.foot_from_head, [&](const StampedPose& head) {
                              return (head.pose.translation - resting.translation).norm() > 0.005 ||
                                     head.pose.rotation.angularDistance(resting.rotation) > 0.01;
                            })->time;
  const ReplayedLog result = replay(log, head_from_device, {.correction = correction});
  ArmErrors errors;
  std::vector<double> distances;
  for (size_t i = 0; i < result.estimates.size(); ++i) {
    const FootEstimate& estimate = result.estimates[i];
    const double time = log.map_from_device[i].time;
    if (time + log.time_offset > log.foot_from_head.back().time) break;
    errors.alarms += estimate.recalibrate || estimate.runaway ? 1 : 0;
    errors.last = estimate;
    if (time + log.time_offset < first_move + 5) continue;
    const PlanarPose error = truth(time).inverse() * to_planar(estimate.map_from_foot);
    distances.push_back(error.position().norm());
    errors.largest_heading = std::max(errors.largest_heading, std::abs(error.yaw));
    errors.within_two_sigmas += distances.back() < 2 * estimate.position_sigma ? 1 : 0;
  }
  errors.rms = root_mean_square(distances);
  errors.largest = std::ranges::max(distances);
  errors.within_two_sigmas /= distances.size();
  return errors;
}

}  // namespace plumbline
