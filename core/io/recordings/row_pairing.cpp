#include "row_pairing.hpp"

#include <fmt/format.h>

namespace plumbline {
namespace {

/// A list without stamps that has more rows than this is taken for a stream, rather than for stops.
constexpr size_t kMostStops = 100;
constexpr double kStreamPeriod = 0.1;  ///< s

}  // namespace

bool pair_by_row(PoseLog& robot, PoseLog& device, const std::string& robot_name,
                 const std::string& device_name) {
  if (!robot.stamps_ns.empty() && !device.stamps_ns.empty()) return false;
  if (robot.row_count != device.row_count) {
    throw InputError(fmt::format(
        "{} has {} rows and {} has {}. Without stamps they pair row by row: give lists of equal length, or "
        "the stamps with --robot-times or --device-times.",
        robot_name, robot.row_count, device_name, device.row_count));
  }
  const PoseLog& stamped = device.stamps_ns.empty() ? robot : device;
  PoseLog& other = device.stamps_ns.empty() ? device : robot;
  if (stamped.stamps_ns.empty()) {
    // The times are row numbers, so a row lost from either list leaves the rest in step.
    for (PoseLog* log : {&robot, &device}) {
      for (StampedPose& pose : log->poses) pose.time *= log->row_count > kMostStops ? kStreamPeriod : 1;
    }
  } else if (stamped.poses.size() == stamped.row_count) {
    for (StampedPose& pose : other.poses) pose.time = stamped.poses[static_cast<size_t>(pose.time)].time;
  } else {
    throw InputError(
        "One file has no stamps and the other has skipped rows, so the rows cannot be paired. Stamp both "
        "files.");
  }
  return true;
}

}  // namespace plumbline
