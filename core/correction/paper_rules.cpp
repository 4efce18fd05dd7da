#include "paper_rules.hpp"

namespace plumbline {

std::optional<FootEstimate> PaperRule::estimate(double /*time*/) {
  if (!inputs_.has_head_and_device()) return std::nullopt;
  const auto& [time, map_from_device] = inputs_.map_from_device.latest();
  const Pose map_from_foot = align_to_floor(map_from_device, head_from_device_,
                                            inputs_.foot_from_head.near(time), inputs_.floor, pivot_);
  if (!with_yaw_) return FootEstimate{map_from_foot};
  yaw_.add(map_from_foot,
           inputs_.has_odometry(time) ? std::optional(inputs_.odom_from_foot.near(time).yaw) : std::nullopt);
  const Quaternion turn = rotation_exp(yaw_.correction() * inputs_.floor.normal);
  return FootEstimate{Pose{turn, map_from_device.translation - turn * map_from_device.translation} *
                      map_from_foot};
}

}  // namespace plumbline
