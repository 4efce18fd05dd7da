#include "slam_device.hpp"

#include <utility>

#include "geometry/rotation.hpp"

namespace plumbline {

SlamDevice::SlamDevice(const SimulatorSettings& settings, TrialId trial)
    : settings_(settings),
      trial_(trial),
      map_from_world_{rotation_exp(settings.device.map_rotation), settings.device.map_translation},
      stalls_(settings.noise.device_stall_rate, settings.noise.device_stall_duration, settings.rate,
              {trial, NoiseSource::kDeviceStall}) {
  const NoiseSettings& noise = settings.noise;
  has_memory_ = noise.device_correlation_time > 0 || noise.device_position_drift > 0 ||
                noise.device_orientation_drift > 0 || noise.device_scale_error > 0 ||
                noise.device_heading_drift > 0 || noise.device_latency > 0 || noise.device_dropout_rate > 0 ||
                noise.device_jump_rate > 0 || noise.device_jitter > 0 || wanders() || stalls_.possible();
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
  step_correlated_noise(tick);
  const Vector3 travel = foot_in_world - std::exchange(last_foot_, foot_in_world);
  if (tick == 0) {
    history_.emplace((noise.device_latency + kLargestJitterSigmas * noise.device_jitter) * settings_.rate,
                     world_from_device);
  } else {
    history_->push(world_from_device);
    step_map(tick, world_from_device.translation, travel);
  }
  if (!stalls_.possible()) return;
  const bool stalled = stalls_.step(tick);
  if (!held_ || (!stalled && reports(tick))) held_ = sample(tick, world_from_device);
}

bool SlamDevice::wanders() const {
  return settings_.noise.device_wander_position > 0 || settings_.noise.device_wander_orientation > 0;
}

void SlamDevice::step_correlated_noise(std::int64_t tick) {
  const NoiseSettings& noise = settings_.noise;
  const double period = 1 / settings_.rate;
  // A stationary first-order Gauss-Markov process.
  const auto renew = [&](Vector3& value, double correlation_time, const Vector3& draw) {
    const double kept = tick == 0 ? 0 : std::exp(-period / correlation_time);
    value = kept * value + std::sqrt(1 - square(kept)) * draw;
  };
  if (noise.device_correlation_time > 0) {
    renew(position_noise_, noise.device_correlation_time, stream(NoiseSource::kDevicePosition).normal3(tick));
    renew(orientation_noise_, noise.device_correlation_time,
          stream(NoiseSource::kDeviceOrientation).normal3(tick));
  }
  if (wanders()) {
    renew(position_wander_, noise.device_wander_time, stream(NoiseSource::kDeviceWander).normal3(tick, 0));
    renew(orientation_wander_, noise.device_wander_time, stream(NoiseSource::kDeviceWander).normal3(tick, 1));
  }
}

void SlamDevice::step_map(std::int64_t tick, const Vector3& device_in_world, const Vector3& travel) {
  const NoiseSettings& noise = settings_.noise;
  const double period = 1 / settings_.rate;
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
  disturb_map(device_in_world, shift, turn);
}

bool SlamDevice::reports(std::int64_t tick) const {
  return tick >= silent_until_ && frame_is_due(tick, settings_.device.rate, settings_.rate);
}

Pose SlamDevice::delayed(std::int64_t tick, const Pose& world_from_device) const {
  const NoiseSettings& noise = settings_.noise;
  double delay = noise.device_latency;
  if (noise.device_jitter > 0) {
    delay += noise.device_jitter * std::clamp(stream(NoiseSource::kDeviceJitter).normal(tick)[0],
                                              -kLargestJitterSigmas, kLargestJitterSigmas);
  }
  if (delay == 0) return world_from_device;
  return history_->ago(delay * settings_.rate, [](const Pose& newer, const Pose& older, double fraction) {
    return interpolate(newer, older, fraction);
  });
}

Pose SlamDevice::map_from_device(std::int64_t tick, const Pose& world_from_device) const {
  return held_ ? *held_ : sample(tick, world_from_device);
}

Pose SlamDevice::sample(std::int64_t tick, const Pose& world_from_device) const {
  const NoiseSettings& noise = settings_.noise;
  const bool white = noise.device_correlation_time == 0;
  const Vector3 shift = white ? stream(NoiseSource::kDevicePosition).normal3(tick) : position_noise_;
  const Vector3 turn = white ? stream(NoiseSource::kDeviceOrientation).normal3(tick) : orientation_noise_;
  const Pose exact = map_from_world_ * delayed(tick, world_from_device);
  Pose seen{exact.rotation * rotation_exp(noise.device_orientation * turn),
            exact.translation + noise.device_position * shift};
  if (wanders()) {
    seen.rotation *= rotation_exp(noise.device_wander_orientation * orientation_wander_);
    seen.translation += noise.device_wander_position * position_wander_;
  }
  return seen;
}

Vector3 SlamDevice::floor_point(std::int64_t tick, std::uint32_t index, const Pose& world_from_device) const {
  const Pose seen = delayed(tick, world_from_device);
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
