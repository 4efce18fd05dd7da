#include "level_frame.hpp"

namespace plumbline {

void LevelFrame::absorb_jump(double time, const Pose& map_from_device) {
  const History<Pose>& past = level_from_device_;
  if (past.end() < 2) return;
  const double step = time - past.latest().time;
  const double last_step = past.latest().time - past[past.end() - 2].time;
  if (step > 2.5 * last_step || step > 0.15) return;  // After a silence, a jump cannot be told from motion.
  const Pose expected = interpolate(past[past.end() - 2].value, past.latest().value, 1 + step / last_step);
  const Pose seen = level_from_map_ * map_from_device;
  const double shift = (expected.translation - seen.translation).head<2>().squaredNorm();
  const double twist = rotation_log(expected.rotation * seen.rotation.conjugate()).z();
  if (shift < 16 * shift_variance_ + square(0.015 + 10 * square(step)) &&
      square(twist) < 25 * twist_variance_ + square(0.03 + 100 * square(step))) {
    shift_variance_ += 0.02 * (shift - shift_variance_);
    twist_variance_ += 0.02 * (square(twist) - twist_variance_);
    return;
  }
  Pose undo = to_pose({0, 0, twist});
  undo.translation.head<2>() = (expected.translation - undo.rotation * seen.translation).head<2>();
  level_from_map_ = undo * level_from_map_;
  ++jumps_;
  last_jump_time_ = time;
  // Were the noise to rise for good, every pose would otherwise count as a jump.
  shift_variance_ *= 1.5;
  twist_variance_ *= 1.5;
}

Pose LevelFrame::add(double time, const Pose& map_from_device, const FloorPlane& floor) {
  // A new floor tilts the frame about the device, so that what lies near it stays in place.
  const Vector3 device = level_from_map_ * map_from_device.translation;
  level_from_map_.rotation = (smallest_rotation(level_from_map_.rotation * floor.normal, Vector3::UnitZ()) *
                              level_from_map_.rotation)
                                 .normalized();
  level_from_map_.translation = device - level_from_map_.rotation * map_from_device.translation;
  level_from_map_.translation.z() = -floor.offset;
  absorb_jump(time, map_from_device);
  Pose level_from_device = level_from_map_ * map_from_device;
  level_from_device_.add(time, level_from_device);
  return level_from_device;
}

}  // namespace plumbline
