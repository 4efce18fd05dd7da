#include "synthetic.hpp"

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

/// A sum of three sines with random frequencies and phases.
std::function<double(double)> wobble(Dice& dice, double amplitude, double top_frequency) {
  std::array<double, 6> draws{};
  for (size_t i = 0; i < 3; ++i) {
    draws[i] = 2 * kPi * dice.uniform(0.15, 1) * top_frequency;
    draws[i + 3] = dice.uniform(0, 2 * kPi);
  }
  return [=](double time) {
    return amplitude / 2 *
           (std::sin(draws[0] * time + draws[3]) + std::sin(draws[1] * time + draws[4]) +
            std::sin(draws[2] * time + draws[5]));
  };
}

}  // namespace

Vector3 Dice::normal3(double sigma) {
  Vector3 vector;
  for (double& component : vector) component = normal(sigma);
  return vector;
}

Pose Dice::pose(double reach) {
  const Vector3 axis = normal3(1).normalized();
  return {rotation_exp(uniform(0, kPi) * axis), normal3(reach / 2)};
}

Pose Dice::disturbed(const Pose& pose, double position_sigma, double rotation_sigma) {
  return {pose.rotation * rotation_exp(normal3(rotation_sigma)), pose.translation + normal3(position_sigma)};
}

CalibrationData poses_at_rest(Dice& dice, const Pose& head_from_device, int count, double position_sigma,
                              double rotation_sigma) {
  const Pose map_from_world = dice.pose(2);
  CalibrationData data;
  for (int i = 0; i < count; ++i) {
    const Pose world_from_head = dice.disturbed({Quaternion::Identity(), {0.4, 0, 0.5}}, 0.2, 0.5);
    data.world_from_head.push_back({1.0 * i, world_from_head});
    data.map_from_device.push_back(
        {1.0 * i, dice.disturbed(map_from_world * world_from_head * head_from_device, position_sigma,
                                 rotation_sigma)});
  }
  return data;
}

PosePath waving_path(Dice& dice) {
  std::array<std::function<double(double)>, 6> parts;
  for (size_t i = 0; i < parts.size(); ++i) parts[i] = wobble(dice, i < 3 ? 0.5 : 0.3, 0.4);
  return [parts](double t) {
    return Pose{rotation_exp({parts[0](t), parts[1](t), parts[2](t)}),
                {parts[3](t), parts[4](t), 1 + parts[5](t)}};
  };
}

PosePath driving_path(Dice& dice) {
  const auto x = wobble(dice, 2, 0.05);
  const auto y = wobble(dice, 2, 0.05);
  const auto yaw = wobble(dice, 1.5, 0.15);
  return [=](double t) { return Pose{rotation_exp({0, 0, yaw(t)}), {x(t), y(t), 0.5}}; };
}

CalibrationData streams_along(Dice& dice, const PosePath& world_from_head, const Pose& head_from_device,
                              const StreamRecipe& recipe) {
  CalibrationData data;
  for (int i = 0; i <= recipe.duration * recipe.robot_rate; ++i) {
    data.world_from_head.push_back(
        {i / recipe.robot_rate + recipe.time_offset, world_from_head(i / recipe.robot_rate)});
  }
  Pose map_from_world = dice.pose(2);
  const double step = recipe.drift / std::sqrt(recipe.device_rate);
  for (int i = 0; i < recipe.duration * recipe.device_rate; ++i) {
    const double time = (i + 0.37) / recipe.device_rate;
    const Pose world_from_device = world_from_head(time) * head_from_device;
    const Pose map_from_device = dice.disturbed(map_from_world * world_from_device, step, step);
    map_from_world = map_from_device * world_from_device.inverse();
    map_from_world.rotation.normalize();
    data.map_from_device.push_back({time, dice.disturbed(map_from_device, recipe.noise, recipe.noise)});
  }
  return data;
}

}  // namespace plumbline
