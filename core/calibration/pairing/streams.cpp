#include "streams.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "geometry/rotation.hpp"
#include "geometry/statistics.hpp"
#include "spans.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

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
  const double reach = kStreamPairing.stray_time +
                       kStreamPairing.stray_spreads * (quantile(times, 0.75) - quantile(times, 0.25));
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
void add_velocities(const PoseTrack& robot, double time, double span, Match& match) {
  const double reach =
      std::max(kStreamPairing.velocity_reach * std::max(1.0, span / kStreamPairing.span), 2 * robot.period());
  const auto before = robot.at(time - reach);
  const auto after = robot.at(time + reach);
  if (!before || !after) return;
  const Pose& middle = match.world_from_head;
  // Halves that disagree mean an outlier, whose wild velocity would outweigh all the others.
  const auto rate = [&](const Vector3& early, const Vector3& late) {
    return (late - early).norm() < kStreamPairing.velocity_mismatch * (late + early).norm()
               ? Vector3((early + late) / (2 * reach))
               : Vector3::Zero();
  };
  match.angular_velocity = rate(rotation_log(middle.rotation * before->rotation.conjugate()),
                                rotation_log(after->rotation * middle.rotation.conjugate()));
  match.velocity = rate(middle.translation - before->translation, after->translation - middle.translation);
}

/// What went into a first-order filter, delayed by its time constant: the output plus that times its rate.
std::optional<Pose> unfiltered(const PoseTrack& track, double time, double filter) {
  if (filter == 0) return track.at(time);
  const double reach = std::max(filter / 2, track.period());
  const auto before = track.at(time - filter - reach);
  const auto middle = track.at(time - filter);
  const auto after = track.at(time - filter + reach);
  if (!before || !middle || !after) return std::nullopt;
  const double gain = filter / (2 * reach);
  return Pose{
      rotation_exp(gain * rotation_log(after->rotation * before->rotation.conjugate())) * middle->rotation,
      middle->translation + gain * (after->translation - before->translation)};
}

}  // namespace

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

std::pair<double, double> Streams::overlap(double time_offset) const {
  return {std::max(device_.start(), robot_.start() - time_offset),
          std::min(device_.end(), robot_.end() - time_offset)};
}

bool Streams::matches_on_robot_stamps() const {
  return robot_.period() > kStreamPairing.sparser_ratio * device_.period();
}

Evidence Streams::match(double time_offset, size_t most, double span, const StreamTiming& timing) const {
  const bool on_robot_stamps = matches_on_robot_stamps();
  const Trajectory& anchors = (on_robot_stamps ? robot_ : device_).poses();
  const double to_device_clock = on_robot_stamps ? -time_offset : 0;
  const auto [shared_start, shared_end] = overlap(time_offset);
  const double start = shared_start - to_device_clock;
  const double end = shared_end - to_device_clock;
  const double middle = (shared_start + shared_end) / 2;
  const auto offset_at = [&](double time) { return time_offset + timing.drift * (time - middle); };
  const double robot_filter = timing.smoothing > 0 ? timing.filter() : 0;
  const double device_filter = timing.filter() - robot_filter;
  const auto first =
      std::ranges::lower_bound(anchors, start - 1e-6, {}, &StampedPose::time) - anchors.begin();
  const auto last = std::ranges::upper_bound(anchors, end + 1e-6, {}, &StampedPose::time) - anchors.begin();
  Evidence evidence{.overlap = (end - start) /
                               std::min(robot_.end() - robot_.start(), device_.end() - device_.start())};
  const std::ptrdiff_t stride =
      std::max<std::ptrdiff_t>(1, (last - first) / static_cast<std::ptrdiff_t>(most));
  const auto reach = static_cast<std::ptrdiff_t>(
      std::ceil(kStreamPairing.partner_margin * span / std::max({robot_.period(), device_.period(), 1e-6})));
  const bool needs_partners = stride > reach;
  for (std::ptrdiff_t i = first; i < last; i += !needs_partners ? stride
                                                : (i - first) % stride == 0
                                                    ? std::max<std::ptrdiff_t>(reach, 1)
                                                    : stride - reach) {
    double time = anchors[i].time + to_device_clock;
    if (on_robot_stamps) time -= (time - middle) * timing.drift / (1 + timing.drift);
    const double robot_time = time + offset_at(time);
    const auto head =
        on_robot_stamps && robot_filter == 0 ? anchors[i].pose : unfiltered(robot_, robot_time, robot_filter);
    const auto device =
        !on_robot_stamps && device_filter == 0 ? anchors[i].pose : unfiltered(device_, time, device_filter);
    if (head && device)
      add_velocities(robot_, robot_time, span, evidence.matches.emplace_back(Match{time, *head, *device}));
  }
  for (size_t i = 0; i < floor_->size(); i += 1 + floor_->size() / (2 * most)) {
    const double time = (*floor_)[i].time;
    if (const auto head = unfiltered(robot_, time + offset_at(time), robot_filter))
      evidence.floor.push_back(sight_of((*floor_)[i], *head));
  }
  return evidence;
}

std::vector<PairedMove> informative_motions(std::span<const Match> matches, double span) {
  std::vector<PairedMove> motions;
  std::vector<double> turns;
  std::vector<double> travels;
  const int count = static_cast<int>(matches.size());
  std::vector<double> steps;
  for (int i = 1; i < count; ++i) steps.push_back(matches[i].time - matches[i - 1].time);
  // A motion across a gap carries more drift than the rest, unless the whole recording is that sparse.
  const double longest =
      kStreamPairing.gap_spans * std::max(span, quantile(steps, kStreamPairing.step_quantile));
  motions.reserve(count);
  for (int first = 0, second = 1; first + 1 < count; ++first) {
    second = std::max(second, first + 1);
    while (second < count && matches[second].time - matches[first].time < span) ++second;
    if (second == count) break;
    if (matches[second].time - matches[first].time > longest) continue;
    const PairedMove& motion = motions.emplace_back(make_motion(matches, first, second));
    turns.push_back(motion.turn.norm());
    travels.push_back(motion.head.translation.norm());
  }
  // The floors keep a long wait from setting the standard of what counts as motion.
  const double least_turn = std::max(
      kStreamPairing.least_share * quantile(turns, kStreamPairing.large_quantile), kStreamPairing.least_turn);
  const double least_travel =
      std::max(kStreamPairing.least_share * quantile(travels, kStreamPairing.large_quantile),
               kStreamPairing.least_travel);
  std::erase_if(motions, [&](const PairedMove& motion) {
    return motion.turn.norm() < least_turn && motion.head.translation.norm() < least_travel;
  });
  return motions;
}

Evidence evidence_over(const Streams& streams, double time_offset, size_t most, double span,
                       const StreamTiming& timing) {
  Evidence evidence = streams.match(time_offset, most, span, timing);
  evidence.motions = informative_motions(evidence.matches, span);
  return evidence;
}

Evidence evidence_in_time(const Streams& streams, double time_offset, size_t most) {
  return evidence_over(streams, time_offset, most, clear_span(streams, time_offset));
}

}  // namespace plumbline
