#include "replay.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "corrector.hpp"

namespace plumbline {

void apply_device_scale(LocalizerLog& log, double device_scale) {
  for (StampedPose& pose : log.map_from_device) pose.pose.translation *= device_scale;
  for (FloorReading& reading : log.floor) reading.point_in_device *= device_scale;
}

std::optional<std::string> overlap_failure(const LocalizerLog& log, const Trajectory& robot,
                                           const std::string& name) {
  const auto [robot_start, robot_end] = std::ranges::minmax(robot, {}, &StampedPose::time);
  const auto [first, last] = std::ranges::minmax(log.map_from_device, {}, &StampedPose::time);
  const double device_start = first.time + log.time_offset;
  const double device_end = last.time + log.time_offset;
  if (robot_start.time <= device_end && device_start <= robot_end.time) return std::nullopt;
  return fmt::format(
      "The files do not overlap in time: {} runs from {:.3f} to {:.3f} s, and the device, with the time "
      "offset of {:.3f} s, from {:.3f} to {:.3f} s. Give files of one run, or the offset with --time-offset.",
      name, robot_start.time, robot_end.time, log.time_offset, device_start, device_end);
}

std::optional<std::string> floor_overlap_failure(const LocalizerLog& log, const std::string& name) {
  const auto [first, last] = std::ranges::minmax(log.floor, {}, &FloorReading::time);
  return overlap_failure(log, {{first.time + log.time_offset}, {last.time + log.time_offset}}, name);
}

ReplayedLog replay(LocalizerLog log, const Pose& head_from_device, const LocalizerOptions& options,
                   std::string_view correction) {
  std::ranges::stable_sort(log.foot_from_head, {}, &StampedPose::time);
  std::ranges::stable_sort(log.odom_from_foot, {}, &StampedPose::time);
  std::ranges::stable_sort(log.floor, {}, &FloorReading::time);
  std::vector<size_t> order(log.map_from_device.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](size_t row) { return log.map_from_device[row].time; });

  Localizer localizer(head_from_device, options,
                      correction.empty() ? name_of(options.correction) : correction);
  ReplayedLog result{std::vector<FootEstimate>(order.size())};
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

Trajectory foot_poses(const ReplayedLog& result, double device_scale) {
  Trajectory poses;
  for (const FootEstimate& estimate : result.estimates)
    poses.push_back(
        {0, {estimate.map_from_foot.rotation, estimate.map_from_foot.translation / device_scale}});
  return poses;
}

}  // namespace plumbline
