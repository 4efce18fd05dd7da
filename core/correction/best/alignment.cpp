#include "alignment.hpp"

namespace plumbline {
namespace {

/// A filter this short is just more delay: at 0.7 Hz it takes under 1 % off the swing.
bool is_only_delay(const Lag& lag) { return lag.filter < 1.5 * kLag.step; }

}  // namespace

double wait_for(const Lag& lag) { return is_only_delay(lag) ? lag.total() : lag.delay + kLag.slope_reach; }

std::optional<AlignedPoses> align(const History<Pose>& level_from_device, std::int64_t index,
                                  const History<Pose>& foot_from_head, const Pose& head_from_device,
                                  const Lag& lag) {
  const auto& [time, device] = level_from_device[index];
  const double reported_at = time + (is_only_delay(lag) ? lag.total() : lag.delay);
  const double until = time + wait_for(lag);
  const double span = is_only_delay(lag) ? kNoise.speed_span : 2 * kLag.slope_reach;
  const auto head = foot_from_head.at(reported_at);
  const auto before = foot_from_head.at(until - span);
  const auto after = is_only_delay(lag) ? head : foot_from_head.at(until);
  if (!head || !before || !after) return std::nullopt;
  const HeadMove move(*before, *after);
  AlignedPoses poses{
      time,
      device,
      is_only_delay(lag) ? *head : move.carry(*head, lag.filter / span),
      move.tilt.norm() / span,
      std::abs(move.turn) / span,
      (*after * head_from_device.translation - *before * head_from_device.translation).norm() / span,
      lag.sigma};
  // Joints that have stalled seem still, but the device tells otherwise.
  if (const auto earlier = level_from_device.at(time - span)) {
    const HeadMove seen(*earlier, device);
    poses.tilt_speed = std::max(poses.tilt_speed, seen.tilt.norm() / span);
    poses.turn_speed = std::max(poses.turn_speed, std::abs(seen.turn) / span);
  }
  return poses;
}

void Stillness::add(double time, const Pose& pose) {
  if (!resting_) resting_ = pose;
  if (pose.rotation.angularDistance(resting_->rotation) < kMount.still_turn &&
      (pose.translation - resting_->translation).norm() < kMount.still_shift)
    return;
  resting_ = pose;
  since_ = time;
}

}  // namespace plumbline
