#include "slam_device.hpp"

#include <utility>

#include "geometry/rotation.hpp"

namespace plumbline {

SlamDevice::SlamDevice(const SimulatorSettings& settings, TrialId trial)
    : settings_(settings),
      trial_(trial),
      map_from_world_{rotation_exp(settings.device.map_rotation), settings.device.map_translation} {
  const NoiseSettings& noise = settings.noise;
  has_memory_ = noise.device_correlation_time > 0 || noise.device_position_drift > 0 ||
                noise.device_orientation_drift > 0 || noise.device_scale_error > 0 ||
                noise.device_heading_drift > 0 || noise.device_latency > 0 || noise.device_dropout_rate > 0 ||
                noise.device_jump_rate > 0;
  if (!has_memory_) return;
  const auto signs = stream(NoiseSource::kDeviceBias).uniform(0);
  scale_error_ = std::copysign(noise.device_scale_error, signs[0] - 0.5);
  heading_drift_ = std::copysign(noise.device_heading_drift, signs[1] - 0.5);
}

void SlamDevice::disturb_map(const Vector3& device_in_world, const Vector3& shift, const Vector3& turn) {
  const Quaternion rotation = rotation_exp(turn);
  map_from_world_ = map_from_world_ * Pose{rotation, device_in_world - rotation * device_in_world + shift};
  map_from_world_.rotation.normalize();
}

void SlamDevice::step(std::int64_t tick, const Pose& world_from_device, const Vector3& foot_in_world) {
  const NoiseSettings& noise = settings_.noise;
  const double period = 1 / settings_.rate;
  if (noise.device_correlation_time > 0) {  // A stationary first-order Gauss-Markov process.
    const double kept = tick == 0 ? 0 : std::exp(-period / noise.device_correlation_time);
    const double fresh = std::sqrt(1 - square(kept));
    position_noise_ = kept * position_noise_ + fresh * stream(NoiseSource::kDevicePosition).normal3(tick);
    orientation_noise_ =
        kept * orientation_noise_ + fresh * stream(NoiseSource::kDeviceOrientation).normal3(tick);
  }
  const Vector3 travel = foot_in_world - std::exchange(last_foot_, foot_in_world);
  if (tick == 0) {
    history_.emplace(noise.device_latency * settings_.rate, world_from_device);
    return;
  }
  history_->push(world_from_device);
  Vector3 shift = scale_error_ * travel;
  Vector3 turn = heading_drift_ * travel.head<2>().norm() * Vector3::UnitZ();
  if (noise.device_position_drift > 0 || noise.device_orientation_drift > 0) {
    shift +=
        noise.device_position_drift * std::sqrt(period) * stream(NoiseSource::kDeviceDrift).normal3(tick, 0);
    turn += noise.device_orientation_drift * std::sqrt(period) *
            stream(NoiseSource::kDeviceDrift).normal3(tick, 1);
  }
  const auto chances = stream(NoiseSource::kDeviceEvents).uniform(tick);
  if (chances[0] < noise.device_dropout_rate * period)
    silent_until_ = tick + std::llround(noise.device_dropout_duration / period);
  if (chances[1] < noise.device_jump_rate * period) {
    shift += noise.device_jump_position * stream(NoiseSource::kDeviceJump).normal3(tick, 0);
    // Devices keep their maps level with gravity, so a relocalisation turns the map about the vertical.
    turn.z() += noise.device_jump_orientation * stream(NoiseSource::kDeviceJump).normal(tick, 1)[0];
  }
  disturb_map(world_from_device.translation, shift, turn);
}

bool SlamDevice::reports(std::int64_t tick) const {
  const auto frames = [&](std::int64_t at) {
    return std::floor(at * settings_.device.rate / settings_.rate + 1e-9);
  };
  return tick >= silent_until_ && frames(tick) > frames(tick - 1);
}

Pose SlamDevice::delayed(const Pose& world_from_device) const {
  if (settings_.noise.device_latency == 0) return world_from_device;
  return history_->ago(settings_.noise.device_latency * settings_.rate,
                       [](const Pose& newer, const Pose& older, double fraction) {
                         return interpolate(newer, older, fraction);
                       });
}

Pose SlamDevice::map_from_device(std::int64_t tick, const Pose& world_from_device) const {
  const NoiseSettings& noise = settings_.noise;
  const bool white = noise.device_correlation_time == 0;
  const Vector3 shift = white ? stream(NoiseSource::kDevicePosition).normal3(tick) : position_noise_;
  const Vector3 turn = white ? stream(NoiseSource::kDeviceOrientation).normal3(tick) : orientation_noise_;
  const Pose exact = map_from_world_ * delayed(world_from_device);
  return {exact.rotation * rotation_exp(noise.device_orientation * turn),
          exact.translation + noise.device_position * shift};
}

Vector3 SlamDevice::floor_point(std::int64_t tick, std::uint32_t index, const Pose& world_from_device) const {
  const Pose seen = delayed(world_from_device);
  return seen.rotation.conjugate() * Vector3(0, 0, -seen.translation.z()) +
         settings_.noise.floor_point * stream(NoiseSource::kFloorPoint).normal3(tick, index);
}

FloorPlane SlamDevice::floor_plane(std::int64_t tick, const Vector3& foot_in_world) const {
  // A fit's error lasts until the next fit. Its points lie about a metre around the robot.
  const auto fit = static_cast<std::int64_t>(tick / (settings_.device.floor_refit_period * settings_.rate));
  const Vector3 error = settings_.noise.floor_plane * stream(NoiseSource::kFloorPlane).normal3(fit);
  const Vector3 normal = map_from_world_.rotation * Vector3(error.x(), error.y(), 1).normalized();
  return {normal, normal.dot(map_from_world_ * Vector3(foot_in_world.x(), foot_in_world.y(), error.z()))};
}

}  // namespace plumbline
