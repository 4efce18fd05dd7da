#include "replay.hpp"

#include <algorithm>
#include <numeric>

namespace plumbline {

Replay replay(LocalizerLog log, const Pose& head_from_device, const LocalizerOptions& options) {
  std::ranges::stable_sort(log.foot_from_head, {}, &StampedPose::time);
  std::ranges::stable_sort(log.odom_from_foot, {}, &StampedPose::time);
  std::ranges::stable_sort(log.floor, {}, &FloorReading::time);
  std::vector<size_t> order(log.map_from_device.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](size_t row) { return log.map_from_device[row].time; });

  Localizer localizer(head_from_device, options);
  Replay result{std::vector<FootEstimate>(order.size())};
  auto head = log.foot_from_head.begin();
  auto odometry = log.odom_from_foot.begin();
  auto floor = log.floor.begin();
  for (const size_t row : order) {
    const auto& [stamp, map_from_device] = log.map_from_device[row];
    const double time = stamp + log.time_offset;
    const double due = time + 5e-7;  // Adding the offset must not round a simultaneous stamp into the future.
    for (; head != log.foot_from_head.end() && head->time <= due; ++head)
      localizer.add_head(head->time, head->pose);
    for (; odometry != log.odom_from_foot.end() && odometry->time <= due; ++odometry)
      localizer.add_odometry(odometry->time, to_planar(odometry->pose));
    localizer.add_device(time, map_from_device);
    for (; floor != log.floor.end() && floor->time <= stamp; ++floor)
      localizer.add_floor_reading({floor->time + log.time_offset, floor->point_in_device});
    if (head == log.foot_from_head.begin() || time - (head - 1)->time > 1) ++result.without_head;
    // Before the joints first report, the best guess is the point on z = 0 beneath the head.
    result.estimates[row] = localizer.estimate(time).value_or(
        FootEstimate{to_pose(to_planar(map_from_device * head_from_device.inverse()))});
  }
  return result;
}

}  // namespace plumbline
