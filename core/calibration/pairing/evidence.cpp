#include "evidence.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "geometry/rotation.hpp"
#include "tuning.hpp"

namespace plumbline {

PairedMove make_motion(std::span<const Match> matches, int first, int second) {
  const Match& from = matches[first];
  const Match& to = matches[second];
  const Pose head_from_world = from.world_from_head.inverse();
  const Pose head = head_from_world * to.world_from_head;  // Eq. 1
  const Vector3 travel = to.world_from_head.translation - from.world_from_head.translation;
  return {first,
          second,
          head,
          from.map_from_device.inverse() * to.map_from_device,  // Eq. 2
          rotation_log(head.rotation),
          head_from_world.rotation * (to.angular_velocity - from.angular_velocity),
          head_from_world.rotation * (to.velocity - from.velocity - from.angular_velocity.cross(travel))};
}

std::vector<PairedMove> consecutive_motions(std::span<const Match> matches) {
  std::vector<PairedMove> motions;
  motions.reserve(matches.size());
  for (int i = 1; i < std::ssize(matches); ++i) motions.push_back(make_motion(matches, i - 1, i));
  return motions;
}

FloorSight sight_of(const FloorReading& reading, const Pose& world_from_head) {
  return {reading.point_in_device, world_from_head.rotation.conjugate() * Vector3::UnitZ(),
          world_from_head.translation.z()};
}

Evidence evidence_at_rest(const CalibrationData& data) {
  const size_t count = data.world_from_head.size();
  if (count != data.map_from_device.size()) {
    throw Unsolvable(
        fmt::format("Poses at rest pair row by row, but the robot has {} and the device {}. Give lists of "
                    "equal length, or stamp both.",
                    count, data.map_from_device.size()));
  }
  Evidence evidence{.at_rest = true};
  evidence.matches.reserve(count);
  for (size_t i = 0; i < count; ++i) {
    evidence.matches.push_back(
        {data.map_from_device[i].time, data.world_from_head[i].pose, data.map_from_device[i].pose});
  }
  evidence.motions = consecutive_motions(evidence.matches);
  if (data.floor.empty()) return evidence;
  std::vector<Match> by_time = evidence.matches;
  std::ranges::stable_sort(by_time, {}, &Match::time);
  for (const FloorReading& reading : data.floor) {
    auto nearest =
        std::ranges::lower_bound(by_time.begin(), by_time.end() - 1, reading.time, {}, &Match::time);
    if (nearest != by_time.begin() && reading.time - (nearest - 1)->time < nearest->time - reading.time)
      --nearest;
    evidence.floor.push_back(sight_of(reading, nearest->world_from_head));
  }
  return evidence;
}

bool is_still(const Pose& motion) {
  return motion.translation.norm() < kStillness.travel && motion.rotation.vec().norm() < kStillness.half_turn;
}

void require_motion(const Evidence& evidence) {
  if (evidence.matches.size() < 3) {
    throw Unsolvable(evidence.at_rest
                         ? "Fewer than three poses determine nothing. Add poses that turn about two axes."
                         : "The recordings do not overlap in time. Check that they come from one run, and "
                           "any --time-offset. "
                           "For lists of poses at rest, give --pairing rest.");
  }
  if (std::ranges::count_if(evidence.motions,
                            [](const PairedMove& motion) { return !is_still(motion.head); }) < 2)
    throw Unsolvable(kStandsStill);
}

}  // namespace plumbline
