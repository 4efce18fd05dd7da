#include "stops.hpp"

#include <algorithm>

#include "geometry/statistics.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

/// Whether two short lists were taken pose by pose on different clocks: too sparse to interpolate, and in
/// step.
bool keep_step(const Trajectory& robot, const Trajectory& device) {
  if (robot.size() != device.size() || robot.size() > kStopPairing.short_list) return false;
  std::vector<double> steps;
  for (size_t i = 1; i < robot.size(); ++i) {
    steps.push_back(robot[i].time - robot[i - 1].time);
    if (std::abs(device[i].time - device[i - 1].time - steps.back()) >
        kStopPairing.step_tolerance * steps.back())
      return false;
  }
  return median(steps) >= kStopPairing.least_step;
}

}  // namespace

bool taken_at_rest(const CalibrationData& data, const CalibrationOptions& options) {
  if (options.pairing != Pairing::kAuto) return options.pairing == Pairing::kAtRest;
  const Trajectory& robot = data.world_from_head;
  const auto same_stamp = [&](const StampedPose& a, const StampedPose& b) {
    return std::abs(a.time - b.time - options.time_offset.value_or(0)) < kStopPairing.same_stamp;
  };
  if (!std::ranges::equal(robot, data.map_from_device, same_stamp))
    return keep_step(robot, data.map_from_device);
  if (robot.size() <= kStopPairing.short_list) return true;
  std::vector<double> turns;
  for (size_t i = 1; i < robot.size(); ++i)
    turns.push_back(robot[i].pose.rotation.angularDistance(robot[i - 1].pose.rotation));
  return quantile(turns, kStopPairing.turn_quantile) > kStopPairing.jump_turn ||
         robot.back().time == robot.front().time;
}

std::optional<CalibrationData> shared_rows(const CalibrationData& data, const CalibrationOptions& options) {
  const size_t longer = std::max(data.world_from_head.size(), data.map_from_device.size());
  if (options.pairing == Pairing::kByTime || longer > kStopPairing.short_list) return std::nullopt;
  CalibrationData shared;
  for (const StampedPose& device : data.map_from_device) {
    const auto head = std::ranges::find_if(data.world_from_head, [&](const StampedPose& pose) {
      return std::abs(pose.time - device.time - options.time_offset.value_or(0)) < kStopPairing.same_stamp;
    });
    if (head == data.world_from_head.end()) continue;
    shared.world_from_head.push_back(*head);
    shared.map_from_device.push_back(device);
  }
  if (shared.map_from_device.size() == longer || 5 * shared.map_from_device.size() < 3 * longer)
    return std::nullopt;
  // A floor reading belongs to the nearest stop, and goes if that stop does.
  for (const FloorReading& reading : data.floor) {
    const auto gap = [&](const Trajectory& poses, double offset) {
      const auto distance = [&](const StampedPose& pose) {
        return std::abs(pose.time - offset - reading.time);
      };
      return distance(std::ranges::min(poses, {}, distance));
    };
    const double nearest =
        std::min(gap(data.map_from_device, 0), gap(data.world_from_head, options.time_offset.value_or(0)));
    if (gap(shared.map_from_device, 0) <= nearest + kStopPairing.floor_slack) shared.floor.push_back(reading);
  }
  return shared;
}

}  // namespace plumbline
