#include "level_frame.hpp"

#include "attitude.hpp"

namespace plumbline {

void LevelFrame::absorb_jump(double time, const Pose& map_from_device) {
  const History<Pose>& past = level_from_device_;
  if (past.empty()) return;
  const auto& [last_time, last] = past.latest();
  const double step = time - last_time;
  const double span = std::max(step, kNoise.speed_span / 2);
  const auto earlier = past.at(last_time - span);
  if (!earlier || step > kTracker.longest_step) return;
  const Vector3 velocity = (last.translation - earlier->translation) / span;
  const Vector3 spin = rotation_log(last.rotation * earlier->rotation.conjugate()) / span;
  const Pose seen = level_from_map_ * map_from_device;
  const Vector3 shift = seen.translation - last.translation - step * velocity;
  const Vector3 turn = rotation_log(seen.rotation * last.rotation.conjugate()) - step * spin;

  // The extrapolation misses by half the acceleration times this.
  const double reach = step * (step + span);
  const double shift_pace = kTracker.acceleration * reach / 2 / kNoise.timing;
  const double turn_pace = kTracker.turn_acceleration * reach / 2 / kNoise.timing;
  // A wrong stamp moves the device along its way, in all six coordinates at once. A jump is what that leaves.
  const double shift_variance =
      std::max(shift_noise_.variance(shift_pace), square(kTracker.least_jump) / kTracker.jump_gate);
  const double turn_variance =
      std::max(turn_noise_.variance(turn_pace), square(kTracker.least_jump_turn) / kTracker.jump_gate);
  const double early = (velocity.dot(shift) / shift_variance + spin.dot(turn) / turn_variance) /
                       (velocity.squaredNorm() / shift_variance + spin.squaredNorm() / turn_variance +
                        1 / square(kTracker.stamp_sigma));
  const Vector3 shift_left = shift - early * velocity;
  const Vector3 turn_left = turn - early * spin;
  shift_noise_.learn(shift_left.squaredNorm() / 3, shift_pace, step);
  turn_noise_.learn(turn_left.squaredNorm() / 3, turn_pace, step);
  // A jump comes out of calm, and leaves the map level. A device that rattles does neither.
  const double miss = shift_left.squaredNorm() / shift_variance + square(turn_left.z()) / turn_variance;
  const double rattle = rattle_.add(turn_left.head<2>().squaredNorm() / turn_variance, step);
  if (miss < kTracker.jump_gate * std::max(1.0, rattle / kTracker.calm)) {
    rattle_.add(miss / 2, 0);
    return;
  }

  Pose undo = to_pose({0, 0, -turn.z()});
  undo.translation = seen.translation - shift - undo.rotation * seen.translation;
  level_from_map_ = undo * level_from_map_;
  ++jumps_;
}

bool LevelFrame::is_stalled(double time, const Pose& map_from_device) {
  const bool repeated = map_from_device.translation == last_change_.pose.translation &&
                        map_from_device.rotation == last_change_.pose.rotation;
  if (!repeated) last_change_ = {time, map_from_device};
  return repeated && time - last_change_.time < kTracker.longest_stall;
}

Pose LevelFrame::add(double time, const Pose& map_from_device, const FloorPlane& floor, bool trusted) {
  // A new floor tilts the frame about the device, so that what lies near it stays in place.
  const Vector3 device = level_from_map_ * map_from_device.translation;
  level_from_map_.rotation = (smallest_rotation(level_from_map_.rotation * floor.normal, Vector3::UnitZ()) *
                              level_from_map_.rotation)
                                 .normalized();
  level_from_map_.translation = device - level_from_map_.rotation * map_from_device.translation;
  if (trusted) absorb_jump(time, map_from_device);
  Pose level_from_device = level_from_map_ * map_from_device;
  level_from_device_.add(time, level_from_device);
  return level_from_device;
}

Pose LevelFrame::map_from(const PlanarPose& level_from_foot, const FloorPlane& floor) const {
  Pose map_from_foot = level_from_map_.inverse() * to_pose(level_from_foot);
  map_from_foot.translation += (floor.offset - floor.normal.dot(map_from_foot.translation)) * floor.normal;
  return map_from_foot;
}

}  // namespace plumbline
