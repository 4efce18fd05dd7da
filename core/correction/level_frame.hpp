#pragma once

#include "history.hpp"

namespace plumbline {

/// A frame whose z = 0 is the floor, and in which the device never jumps: each relocalisation of the map goes
/// into the transform between the two, so that the filters behind it carry on undisturbed.
class LevelFrame {
 public:
  /// Takes the device's next pose and gives it in this frame.
  Pose add(double time, const Pose& map_from_device, const FloorPlane& floor);

  [[nodiscard]] const Pose& level_from_map() const { return level_from_map_; }
  [[nodiscard]] const History<Pose>& level_from_device() const { return level_from_device_; }
  [[nodiscard]] int jumps() const { return jumps_; }
  [[nodiscard]] double last_jump_time() const { return last_jump_time_; }

 private:
  void absorb_jump(double time, const Pose& map_from_device);

  Pose level_from_map_;
  History<Pose> level_from_device_;
  double shift_variance_ = 1e-4;  ///< Of the misses in extrapolating the device by one step.
  double twist_variance_ = 4e-4;
  int jumps_ = 0;
  double last_jump_time_ = -INFINITY;
};

}  // namespace plumbline
