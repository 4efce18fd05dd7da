#include "evidence.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "rotation.hpp"
#include "statistics.hpp"

namespace plumbline {
namespace {

FloorSight sight_of(const FloorReading& reading, const Pose& world_from_head) {
  return {reading.point_in_device, world_from_head.rotation.conjugate() * Vector3::UnitZ(),
          world_from_head.translation.z()};
}

/// A tracker that has lost its way repeats its last pose; only the first of such a run was measured.
Trajectory without_frozen_poses(const Trajectory& poses) {
  Trajectory kept;
  kept.reserve(poses.size());
  for (const StampedPose& next : poses) {
    if (kept.empty() || next.pose.translation != kept.back().pose.translation ||
        next.pose.rotation.coeffs() != kept.back().pose.rotation.coeffs()) {
      kept.push_back(next);
    }
  }
  return kept;
}

/// Velocities come from a wide central difference, so that their noise is unrelated to the pose's own.
/// Otherwise the clock offset would be drawn to where interpolation happens to average the noise.
void add_velocities(const PoseTrack& robot, double time, Match& match) {
  const double reach = std::max(0.05, 2 * robot.period());
  const auto before = robot.at(time - reach);
  const auto after = robot.at(time + reach);
  if (!before || !after) return;
  match.angular_velocity = rotation_log(after->rotation * before->rotation.conjugate()) / (2 * reach);
  match.velocity = (after->translation - before->translation) / (2 * reach);
}

}  // namespace

Motion make_motion(std::span<const Match> matches, int first, int second) {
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

bool taken_at_rest(const CalibrationData& data, Pairing pairing) {
  if (pairing != Pairing::kAuto) return pairing == Pairing::kAtRest;
  const Trajectory& robot = data.world_from_head;
  const auto same_stamp = [](const StampedPose& a, const StampedPose& b) {
    return std::abs(a.time - b.time) < 1e-6;
  };
  if (!std::ranges::equal(robot, data.map_from_device, same_stamp)) return false;
  if (robot.size() <= 100) return true;
  std::vector<double> turns;
  for (size_t i = 1; i < robot.size(); ++i)
    turns.push_back(robot[i].pose.rotation.angularDistance(robot[i - 1].pose.rotation));
  return quantile(turns, 0.75) > 0.2 || robot.back().time == robot.front().time;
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
  evidence.motions.reserve(count);
  for (size_t i = 0; i < count; ++i) {
    evidence.matches.push_back(
        {data.map_from_device[i].time, data.world_from_head[i].pose, data.map_from_device[i].pose});
    if (i > 0) evidence.motions.push_back(make_motion(evidence.matches, i - 1, i));
  }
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

Streams::Streams(const CalibrationData& data)
    : robot_(data.world_from_head),
      device_(without_frozen_poses(data.map_from_device)),
      floor_(&data.floor) {}

Evidence Streams::match(double time_offset, size_t most) const {
  const bool on_robot_stamps = robot_.period() > 1.1 * device_.period();
  const Trajectory& anchors = (on_robot_stamps ? robot_ : device_).poses();
  const double to_device_clock = on_robot_stamps ? -time_offset : 0;
  const double start = std::max(device_.start(), robot_.start() - time_offset) - to_device_clock;
  const double end = std::min(device_.end(), robot_.end() - time_offset) - to_device_clock;
  const auto first =
      std::ranges::lower_bound(anchors, start - 1e-6, {}, &StampedPose::time) - anchors.begin();
  const auto last = std::ranges::upper_bound(anchors, end + 1e-6, {}, &StampedPose::time) - anchors.begin();
  Evidence evidence;
  const std::ptrdiff_t stride =
      std::max<std::ptrdiff_t>(1, (last - first) / static_cast<std::ptrdiff_t>(most));
  for (std::ptrdiff_t i = first; i < last; i += stride) {
    const double time = anchors[i].time + to_device_clock;
    const auto head = on_robot_stamps ? anchors[i].pose : robot_.at(time + time_offset);
    const auto device = on_robot_stamps ? device_.at(time) : anchors[i].pose;
    if (head && device)
      add_velocities(robot_, time + time_offset, evidence.matches.emplace_back(Match{time, *head, *device}));
  }
  for (size_t i = 0; i < floor_->size(); i += 1 + floor_->size() / (2 * most)) {
    if (const auto head = robot_.at((*floor_)[i].time + time_offset))
      evidence.floor.push_back(sight_of((*floor_)[i], *head));
  }
  return evidence;
}

std::vector<Motion> informative_motions(std::span<const Match> matches, double span) {
  std::vector<Motion> motions;
  std::vector<double> turns;
  std::vector<double> travels;
  const int count = static_cast<int>(matches.size());
  motions.reserve(count);
  for (int first = 0, second = 1; first + 1 < count; ++first) {
    second = std::max(second, first + 1);
    while (second < count && matches[second].time - matches[first].time < span) ++second;
    if (second == count) break;
    if (second > first + 1 && matches[second].time - matches[first].time > 2 * span) continue;
    const Motion& motion = motions.emplace_back(make_motion(matches, first, second));
    turns.push_back(motion.turn.norm());
    travels.push_back(motion.head.translation.norm());
  }
  // The floors keep a long wait from setting the standard of what counts as motion.
  const double least_turn = std::max(0.1 * quantile(turns, 0.9), 0.01);
  const double least_travel = std::max(0.1 * quantile(travels, 0.9), 0.01);
  std::erase_if(motions, [&](const Motion& motion) {
    return motion.turn.norm() < least_turn && motion.head.translation.norm() < least_travel;
  });
  return motions;
}

}  // namespace plumbline
