#include "misfits.hpp"

#include <algorithm>
#include <cmath>

#include "calibration/pairing/streams.hpp"
#include "geometry/rotation.hpp"
#include "geometry/statistics.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

/// The share of white variance that is left in a pose interpolated at this time.
double white_share_at(const Trajectory& poses, double time) {
  const auto after = std::ranges::lower_bound(poses, time, {}, &StampedPose::time);
  if (after == poses.begin() || after == poses.end()) return 1;
  const double fraction = (after->time - time) / (after->time - (after - 1)->time);
  return square(fraction) + square(1 - fraction);
}

bool drives_on_a_floor(const std::vector<Match>& matches) {
  const Pose& first = matches.front().world_from_head;
  const Vector3 up_in_head = first.rotation.conjugate() * Vector3::UnitZ();
  double farthest = 0;
  for (const Match& match : matches) {
    const Vector3 travel = match.world_from_head.translation - first.translation;
    const double tilt = (match.world_from_head.rotation * up_in_head).head<2>().norm();
    if (std::max(std::abs(travel.z()), tilt) > kNoiseFit.level_tolerance) return false;
    farthest = std::max(farthest, travel.norm());
  }
  return farthest > kNoiseFit.least_drive;
}

double turn_between(const Pose& first, const Pose& second) {
  return rotation_log(second.rotation * first.rotation.conjugate()).z();
}

/// The calibration does not keep this. It is a weighted median, which a jump does not move.
double turn_scale_of(const Comparison& comparison) {
  std::vector<std::pair<double, double>> ratios;
  double total = 0;
  for (const auto& [i, j] : pairs_over(comparison, 2 * kNoiseFit.main_span)) {
    const PairedPoses& first = comparison.sightings[i];
    const PairedPoses& second = comparison.sightings[j];
    const double turn = turn_between(first.world_from_head, second.world_from_head);
    if (std::abs(turn) < kNoiseFit.least_turn) continue;
    ratios.emplace_back(1 + misfit_between(first, second).rotation.z() / turn, std::abs(turn));
    total += std::abs(turn);
  }
  std::ranges::sort(ratios);
  double below = 0;
  for (const auto& [ratio, weight] : ratios) {
    below += weight;
    if (below >= total / 2) return ratio;
  }
  return 1;
}

/// The robot's path is laid anew step by step, since a scale on its turns bends all that follows.
std::vector<PairedPoses> sightings_of(const std::vector<Match>& matches, const Calibration& calibration,
                                      double turn_scale) {
  std::vector<PairedPoses> sightings;
  sightings.reserve(matches.size());
  const Pose* last = &matches.front().world_from_head;
  Vector3 position = Vector3::Zero();
  double bend = 0;
  for (const Match& match : matches) {
    const Pose& reported = match.world_from_head;
    const double extra = (turn_scale - 1) * turn_between(*last, reported);
    position += rotation_exp((bend + extra / 2) * Vector3::UnitZ()) *
                Vector3(calibration.odometry_scale * (reported.translation - last->translation));
    bend += extra;
    last = &reported;
    const Quaternion bent = rotation_exp(bend * Vector3::UnitZ());
    const Pose head{bent * reported.rotation, position};
    const Pose device = head * calibration.head_from_device;
    const Vector3 spin = bent * match.angular_velocity;
    sightings.push_back({.time = match.time,
                         .world_from_head = head,
                         .by_robot = device.translation,
                         .by_device = calibration.device_scale * match.map_from_device.translation,
                         .world_from_map = device.rotation * match.map_from_device.rotation.conjugate(),
                         .velocity = calibration.odometry_scale * (bent * match.velocity) +
                                     spin.cross(device.translation - position),
                         .angular_velocity = spin});
  }
  return sightings;
}

bool never_misfits_in_tilt(const Comparison& comparison) {
  std::vector<double> tilts;
  std::vector<double> headings;
  for (const auto& [i, j] : pairs_over(comparison, kNoiseFit.main_span)) {
    const Vector3 rotation = misfit_between(comparison.sightings[i], comparison.sightings[j]).rotation;
    tilts.push_back(rotation.head<2>().norm());
    headings.push_back(rotation.z());
  }
  return root_mean_square(tilts) < kNoiseFit.flat_tilt_share * root_mean_square(headings);
}

void mark_motion(Comparison& comparison) {
  std::vector<PairedPoses>& all = comparison.sightings;
  size_t first = 0;
  size_t last = 0;
  const double reach = std::max(kNoiseFit.main_span / 2, 1.5 * comparison.period);
  for (PairedPoses& here : all) {
    while (all[first].time < here.time - reach) ++first;
    while (last + 1 < all.size() && all[last + 1].time <= here.time + reach) ++last;
    const auto differs = [&](const PairedPoses& other) {
      return (other.by_robot - here.by_robot).norm() > kNoiseFit.least_travel ||
             other.world_from_head.rotation.angularDistance(here.world_from_head.rotation) >
                 kNoiseFit.least_turn;
    };
    here.moving = differs(all[first]) || differs(all[last]);
  }
}

}  // namespace

Misfit misfit_between(const PairedPoses& first, const PairedPoses& second) {
  const Vector3 rotation = rotation_log(first.world_from_map * second.world_from_map.conjugate());
  // The mean of both ends halves the variance that an error of orientation levers into the translation.
  const Quaternion world_from_map = rotation_exp(rotation / 2) * second.world_from_map;
  return {world_from_map * Vector3(second.by_device - first.by_device) - (second.by_robot - first.by_robot),
          rotation};
}

Comparison compare_streams(const CalibrationData& data, const Calibration& calibration) {
  if (data.world_from_head.size() < 2 || data.map_from_device.size() < 2) return {};
  std::optional<Streams> streams;
  try {
    streams.emplace(data);
  } catch (const Unsolvable&) {
    return {};
  }
  const std::vector<Match> matches =
      streams
          ->match(calibration.time_offset, data.world_from_head.size() + data.map_from_device.size(),
                  kNoiseFit.main_span, {calibration.clock_drift, square(calibration.robot_filter) / 2})
          .matches;
  if (matches.size() < 2) return {};
  std::vector<double> steps;
  for (size_t i = 1; i < matches.size(); ++i) steps.push_back(matches[i].time - matches[i - 1].time);
  Comparison comparison{sightings_of(matches, calibration, 1), median(steps), drives_on_a_floor(matches)};
  if (comparison.wheeled) {
    comparison.turn_scale = turn_scale_of(comparison);
    comparison.sightings = sightings_of(matches, calibration, comparison.turn_scale);
    comparison.flat = never_misfits_in_tilt(comparison);
  }
  if (streams->matches_on_robot_stamps()) {
    for (PairedPoses& sighting : comparison.sightings)
      sighting.white_share = white_share_at(streams->device().poses(), sighting.time);
  }
  mark_motion(comparison);
  return comparison;
}

std::vector<SightingPair> pairs_over(const Comparison& comparison, double span) {
  const std::vector<PairedPoses>& all = comparison.sightings;
  const double longest = 1.25 * std::max(span, comparison.period) + comparison.period;
  const size_t stride = 1 + all.size() / kNoiseFit.most_pairs;
  std::vector<SightingPair> pairs;
  for (size_t first = 0, second = 0; first < all.size(); first += stride) {
    second = std::max(second, first + 1);
    while (second < all.size() && all[second].time - all[first].time < span - 0.6 * comparison.period)
      ++second;
    if (second >= all.size()) break;
    if (all[second].time - all[first].time <= longest) pairs.emplace_back(first, second);
  }
  return pairs;
}

std::vector<SightingPair> clean_pairs_over(const Comparison& comparison, double span) {
  std::vector<SightingPair> pairs = pairs_over(comparison, span);
  std::erase_if(pairs, [&](const SightingPair& pair) {
    const PairedPoses& first = comparison.sightings[pair.first];
    const PairedPoses& second = comparison.sightings[pair.second];
    return first.stretch != second.stretch || !(first.moving || second.moving);
  });
  return pairs;
}

MisfitSize median_misfit(const Comparison& comparison, const std::vector<SightingPair>& pairs) {
  std::vector<double> translations;
  std::vector<double> rotations;
  for (const auto& [first, second] : pairs) {
    const Misfit misfit = misfit_between(comparison.sightings[first], comparison.sightings[second]);
    translations.push_back(misfit.translation.norm());
    rotations.push_back(misfit.rotation.norm());
  }
  return {median(std::move(translations)), median(std::move(rotations))};
}

std::vector<double> spans_of(const Comparison& comparison, double ratio) {
  if (comparison.sightings.empty()) return {};
  const double longest = std::min(kNoiseFit.longest_span, comparison.duration() / kNoiseFit.least_repeats);
  std::vector<double> spans{comparison.period};
  // The next must lie nearer to two frames than to one.
  const double second = 1.6 * comparison.period / kNoiseFit.main_span;
  for (int power = static_cast<int>(std::ceil(std::log(second) / std::log(ratio)));; ++power) {
    const double span = kNoiseFit.main_span * std::pow(ratio, power);
    if (span > longest * (1 + 1e-9)) return spans;
    spans.push_back(span);
  }
}

}  // namespace plumbline
