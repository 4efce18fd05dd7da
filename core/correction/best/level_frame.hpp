#pragma once

#include "correction/history.hpp"
#include "noise_level.hpp"

namespace plumbline {

/// A level frame in which the device never jumps: each relocalisation of the map goes into the transform
/// between the two, so that the filters behind it carry on undisturbed.
class LevelFrame {
 public:
  /// Whether the device only repeats its last pose under a new stamp. Ask once for each pose.
  bool is_stalled(double time, const Pose& map_from_device);
  /// Takes the device's next pose and gives it in this frame. A tracker that is not trusted has its jumps
  /// left in.
  Pose add(double time, const Pose& map_from_device, const FloorPlane& floor, bool trusted);

  /// A pose of the base, standing on this floor.
  [[nodiscard]] Pose map_from(const PlanarPose& level_from_foot, const FloorPlane& floor) const;
  [[nodiscard]] const History<Pose>& level_from_device() const { return level_from_device_; }
  [[nodiscard]] int jumps() const { return jumps_; }

 private:
  void absorb_jump(double time, const Pose& map_from_device);

  StampedPose last_change_{-INFINITY};
  Pose level_from_map_;
  History<Pose> level_from_device_;
  NoiseLevel shift_noise_{2 * kNoise.position,
                          kNoise.least_position};  ///< Of the misses in extrapolating the device.
  NoiseLevel turn_noise_{2 * kNoise.angle, kNoise.least_angle};
  Peak rattle_;  ///< In variances.
  int jumps_ = 0;
};

}  // namespace plumbline
