#pragma once

#include "delay_line.hpp"
#include "sim/random.hpp"

namespace plumbline {

/// A SLAM device: its noisy pose in a map frame of its own that drifts and jumps, and its view of the floor.
class SlamDevice {
 public:
  SlamDevice(const SimulatorSettings& settings, TrialId trial);

  /// Whether any of its errors has a memory. Only then must step() be called, from tick 0 on.
  [[nodiscard]] bool has_memory() const { return has_memory_; }
  void step(std::int64_t tick, const Pose& world_from_device, const Vector3& foot_in_world);

  [[nodiscard]] bool reports(std::int64_t tick) const;
  [[nodiscard]] Pose map_from_device(std::int64_t tick, const Pose& world_from_device) const;
  [[nodiscard]] Vector3 floor_point(std::int64_t tick, std::uint32_t index,
                                    const Pose& world_from_device) const;
  [[nodiscard]] FloorPlane floor_plane(std::int64_t tick, const Vector3& foot_in_world) const;
  [[nodiscard]] const Pose& map_from_world() const { return map_from_world_; }

 private:
  [[nodiscard]] NoiseStream stream(NoiseSource source) const { return {trial_, source}; }
  /// Moves the map frame so that the device seems to shift, and to turn about its own origin.
  void disturb_map(const Vector3& device_in_world, const Vector3& shift, const Vector3& turn);
  [[nodiscard]] Pose delayed(const Pose& world_from_device) const;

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
};

}  // namespace plumbline
