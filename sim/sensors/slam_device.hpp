#pragma once

#include "delay_line.hpp"
#include "stream_timing.hpp"

namespace plumbline {

/// A SLAM device: its noisy pose in a map frame of its own that drifts and jumps, and its view of the floor.
class SlamDevice {
 public:
  SlamDevice(const SimulatorSettings& settings, TrialId trial);

  /// Whether any of its errors has a memory. Only then must step() be called, from tick 0 on.
  [[nodiscard]] bool has_memory() const { return has_memory_; }
  void step(std::int64_t tick, const Pose& world_from_device, const Vector3& foot_in_world);

  [[nodiscard]] bool reports(std::int64_t tick) const;
  /// What its clock shows at this time of the robot's.
  [[nodiscard]] double stamp(double time) const { return time * (1 - settings_.noise.clock_drift); }
  [[nodiscard]] Pose map_from_device(std::int64_t tick, const Pose& world_from_device) const;
  [[nodiscard]] Vector3 floor_point(std::int64_t tick, std::uint32_t index,
                                    const Pose& world_from_device) const;
  [[nodiscard]] FloorPlane floor_plane(std::int64_t tick, const Vector3& foot_in_world) const;
  [[nodiscard]] const Pose& map_from_world() const { return map_from_world_; }

 private:
  [[nodiscard]] NoiseStream stream(NoiseSource source) const { return {trial_, source}; }
  /// Moves the map frame so that the device seems to shift, and to turn about its own origin.
  void disturb_map(const Vector3& device_in_world, const Vector3& shift, const Vector3& turn);
  void step_correlated_noise(std::int64_t tick);
  void step_map(std::int64_t tick, const Vector3& device_in_world, const Vector3& travel);
  [[nodiscard]] bool wanders() const;
  [[nodiscard]] Pose delayed(std::int64_t tick, const Pose& world_from_device) const;
  [[nodiscard]] Pose sample(std::int64_t tick, const Pose& world_from_device) const;

  const SimulatorSettings& settings_;
  TrialId trial_;
  bool has_memory_;
  Pose map_from_world_;
  std::optional<DelayLine<Pose>> history_;
  Vector3 position_noise_ = Vector3::Zero();  ///< Correlated, with unit variance.
  Vector3 orientation_noise_ = Vector3::Zero();
  Vector3 last_foot_ = Vector3::Zero();
  double scale_error_ = 0;  ///< With this trial's sign.
  double heading_drift_ = 0;
  std::int64_t silent_until_ = 0;
  Vector3 position_wander_ = Vector3::Zero();  ///< With unit variance.
  Vector3 orientation_wander_ = Vector3::Zero();
  Stalls stalls_;
  std::optional<Pose> held_;  ///< The last fresh map_from_device, only of a device that can stall.
};

}  // namespace plumbline
