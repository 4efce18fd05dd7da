#include "evidence.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "geometry/rotation.hpp"
#include "geometry/statistics.hpp"

namespace plumbline {
namespace {

constexpr const char* kStandsStill =
    "The robot stands still, or moves only once, so the mount cannot be found. Turn about two axes, or turn "
    "and drive straight.";

bool is_still(const Pose& motion) {
  return motion.translation.norm() < 0.01 && motion.rotation.vec().norm() < 0.005;
}

constexpr size_t kShortList = 100;

/// Whether two short lists were taken pose by pose on different clocks: too sparse to interpolate, and in
/// step.
bool keep_step(const Trajectory& robot, const Trajectory& device) {
  if (robot.size() != device.size() || robot.size() > kShortList) return false;
  std::vector<double> steps;
  for (size_t i = 1; i < robot.size(); ++i) {
    steps.push_back(robot[i].time - robot[i - 1].time);
    if (std::abs(device[i].time - device[i - 1].time - steps.back()) > 0.5 * steps.back()) return false;
  }
  return median(steps) >= 0.9;
}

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

/// A corrupt stamp lands far from the rest, and would stretch the recording over years.
Trajectory without_stray_stamps(Trajectory poses, const char* owner, std::vector<std::string>& warnings) {
  std::vector<double> times(poses.size());
  std::ranges::transform(poses, times.begin(), &StampedPose::time);
  const double middle = median(times);
  const double reach = 3600 + 10 * (quantile(times, 0.75) - quantile(times, 0.25));
  if (const size_t count = std::erase_if(
          poses, [&](const StampedPose& pose) { return std::abs(pose.time - middle) > reach; })) {
    warnings.push_back(
        fmt::format("Skipped {} of the {}'s poses whose stamps are hours from all the others. A logger that "
                    "does not pad the nanoseconds with zeros writes such stamps.",
                    count, owner));
  }
  return poses;
}

/// Velocities come from a wide central difference, so that their noise is unrelated to the pose's own.
/// Otherwise the clock offset would be drawn to where interpolation happens to average the noise.
void add_velocities(const PoseTrack& robot, double time, Match& match) {
  const double reach = std::max(0.05, 2 * robot.period());
  const auto before = robot.at(time - reach);
  const auto after = robot.at(time + reach);
  if (!before || !after) return;
  const Pose& middle = match.world_from_head;
  // Halves that disagree mean an outlier, whose wild velocity would outweigh all the others.
  const auto rate = [&](const Vector3& early, const Vector3& late) {
    return (late - early).norm() < 0.7 * (late + early).norm() ? Vector3((early + late) / (2 * reach))
                                                               : Vector3::Zero();
  };
  match.angular_velocity = rate(rotation_log(middle.rotation * before->rotation.conjugate()),
                                rotation_log(after->rotation * middle.rotation.conjugate()));
  match.velocity = rate(middle.translation - before->translation, after->translation - middle.translation);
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

std::vector<Motion> consecutive_motions(std::span<const Match> matches) {
  std::vector<Motion> motions;
  motions.reserve(matches.size());
  for (int i = 1; i < std::ssize(matches); ++i) motions.push_back(make_motion(matches, i - 1, i));
  return motions;
}

bool taken_at_rest(const CalibrationData& data, const CalibrationOptions& options) {
  if (options.pairing != Pairing::kAuto) return options.pairing == Pairing::kAtRest;
  const Trajectory& robot = data.world_from_head;
  const auto same_stamp = [&](const StampedPose& a, const StampedPose& b) {
    return std::abs(a.time - b.time - options.time_offset.value_or(0)) < 1e-6;
  };
  if (!std::ranges::equal(robot, data.map_from_device, same_stamp))
    return keep_step(robot, data.map_from_device);
  if (robot.size() <= kShortList) return true;
  std::vector<double> turns;
  for (size_t i = 1; i < robot.size(); ++i)
    turns.push_back(robot[i].pose.rotation.angularDistance(robot[i - 1].pose.rotation));
  return quantile(turns, 0.75) > 0.2 || robot.back().time == robot.front().time;
}

std::optional<CalibrationData> shared_rows(const CalibrationData& data, const CalibrationOptions& options) {
  const size_t longer = std::max(data.world_from_head.size(), data.map_from_device.size());
  if (options.pairing == Pairing::kByTime || longer > kShortList) return std::nullopt;
  CalibrationData shared;
  for (const StampedPose& device : data.map_from_device) {
    const auto head = std::ranges::find_if(data.world_from_head, [&](const StampedPose& pose) {
      return std::abs(pose.time - device.time - options.time_offset.value_or(0)) < 1e-6;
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
    if (gap(shared.map_from_device, 0) <= nearest + 1e-5) shared.floor.push_back(reading);
  }
  return shared;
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

Streams::Streams(const CalibrationData& data)
    : robot_(without_stray_stamps(data.world_from_head, "robot", warnings_)),
      device_(without_frozen_poses(without_stray_stamps(data.map_from_device, "device", warnings_))),
      floor_(&data.floor) {
  const auto moves = [](const Trajectory& poses) {
    return std::ranges::any_of(
        poses, [&](const StampedPose& pose) { return !is_still(poses.front().pose.inverse() * pose.pose); });
  };
  if (!moves(robot_.poses())) throw Unsolvable(kStandsStill);
  if (!moves(device_.poses()))
    throw Unsolvable("The device never moves, though the robot does. Check that it was tracking.");
}

void require_motion(const Evidence& evidence) {
  if (evidence.matches.size() < 3) {
    throw Unsolvable(evidence.at_rest
                         ? "Fewer than three poses determine nothing. Add poses that turn about two axes."
                         : "The recordings do not overlap in time. Check that they come from one run, and "
                           "any --time-offset. "
                           "For lists of poses at rest, give --pairing rest.");
  }
  if (std::ranges::count_if(evidence.motions, [](const Motion& motion) { return !is_still(motion.head); }) <
      2)
    throw Unsolvable(kStandsStill);
}

Evidence Streams::match(double time_offset, size_t most, double span) const {
  const bool on_robot_stamps = robot_.period() > 1.1 * device_.period();
  const Trajectory& anchors = (on_robot_stamps ? robot_ : device_).poses();
  const double to_device_clock = on_robot_stamps ? -time_offset : 0;
  const double start = std::max(device_.start(), robot_.start() - time_offset) - to_device_clock;
  const double end = std::min(device_.end(), robot_.end() - time_offset) - to_device_clock;
  const auto first =
      std::ranges::lower_bound(anchors, start - 1e-6, {}, &StampedPose::time) - anchors.begin();
  const auto last = std::ranges::upper_bound(anchors, end + 1e-6, {}, &StampedPose::time) - anchors.begin();
  Evidence evidence{.overlap = (end - start) /
                               std::min(robot_.end() - robot_.start(), device_.end() - device_.start())};
  const std::ptrdiff_t stride =
      std::max<std::ptrdiff_t>(1, (last - first) / static_cast<std::ptrdiff_t>(most));
  const auto reach = static_cast<std::ptrdiff_t>(
      std::ceil(1.05 * span / std::max({robot_.period(), device_.period(), 1e-6})));
  const bool needs_partners = stride > reach;
  for (std::ptrdiff_t i = first; i < last; i += !needs_partners ? stride
                                                : (i - first) % stride == 0
                                                    ? std::max<std::ptrdiff_t>(reach, 1)
                                                    : stride - reach) {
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
  std::vector<double> steps;
  for (int i = 1; i < count; ++i) steps.push_back(matches[i].time - matches[i - 1].time);
  // A motion across a gap carries more drift than the rest, unless the whole recording is that sparse.
  const double longest = 2 * std::max(span, quantile(steps, 0.4));
  motions.reserve(count);
  for (int first = 0, second = 1; first + 1 < count; ++first) {
    second = std::max(second, first + 1);
    while (second < count && matches[second].time - matches[first].time < span) ++second;
    if (second == count) break;
    if (matches[second].time - matches[first].time > longest) continue;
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
