#include "moving_robot.hpp"

#include "geometry/rotation.hpp"

namespace plumbline {

MovingRobot::MovingRobot(Dice& dice, const RobotRecipe& recipe)
    : head_from_device{dice.pose(1).rotation, {0.083, 0.031, 0.129}},
      slip(recipe.slip * dice.normal3(1).normalized()) {
  const std::array amplitudes{0.25 * recipe.hips, 0.1 * recipe.hips, 0.8 * recipe.neck, 0.5 * recipe.neck};
  std::array frequencies{0.3, 0.2, 0.45, 0.7};
  for (double& frequency : frequencies) frequency *= 2 * kPi * dice.uniform(0.7, 1.2);
  const auto foot_from_head = [&](double time, double noise) {
    std::array<double, 4> angles{};
    for (size_t i = 0; i < angles.size(); ++i)
      angles[i] = amplitudes[i] * std::sin(frequencies[i] * time + i) + dice.normal(noise);
    return Pose{rotation_exp({0, angles[0], 0}), {0, 0, 0.6}} *
           Pose{rotation_exp({angles[1], 0, 0}), {0, 0, 0.08}} *
           Pose{rotation_exp({0, 0, angles[2]}) * rotation_exp({0, angles[3], 0}), {0, 0, 0.42}};
  };
  const double winding = dice.uniform(0.3, 0.7);
  std::vector<PlanarPose> path{to_planar(dice.pose(4))};
  for (int i = 0; i <= 1000 * recipe.duration; ++i)
    path.push_back(advance(path.back(), 0.3e-3, 0.4e-3 * std::sin(winding * i / 1000)));
  const auto base = [&](double time) { return path[std::lround(1000 * time)]; };
  for (int i = 0; i <= recipe.duration * recipe.joint_rate; ++i) {
    const double time = i / recipe.joint_rate;
    log.foot_from_head.push_back({time, foot_from_head(time - recipe.lag, 0.001)});
    if (recipe.odometry)
      log.odom_from_foot.push_back(
          {time, to_pose({1.015 * base(time).x, 1.015 * base(time).y, base(time).yaw})});
  }
  const Vector3 pivot = dice.uniform(0, 1) * head_from_device.translation;
  for (int i = 0; i < recipe.duration * recipe.device_rate; ++i) {
    const double time = i / recipe.device_rate;
    const Quaternion turn =
        rotation_exp(slip * std::clamp((time - 12) / (recipe.slip_time + 1e-9), 0.0, 1.0));
    const Pose exact = map_from_foot.emplace_back(to_pose(base(time))) * foot_from_head(time, 0) *
                       Pose{turn, pivot - turn * pivot} * head_from_device;
    log.map_from_device.push_back({time, dice.disturbed(exact, 0.002, 0.004)});
    log.floor.push_back(
        {time, exact.rotation.conjugate() * Vector3(0, 0, -exact.translation.z()) + dice.normal3(0.02)});
  }
}

Vector2 MovingRobot::rms_errors(const ReplayedLog& replay, double from) const {
  Vector2 sums = Vector2::Zero();
  int count = 0;
  for (size_t i = 0; i < map_from_foot.size(); ++i) {
    if (log.map_from_device[i].time < from) continue;
    const PlanarPose error = to_planar(map_from_foot[i].inverse() * replay.estimates[i].map_from_foot);
    sums += Vector2(error.position().squaredNorm(), square(error.yaw));
    ++count;
  }
  return (sums / count).cwiseSqrt();
}

}  // namespace plumbline
