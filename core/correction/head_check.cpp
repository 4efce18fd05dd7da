#include "head_check.hpp"

#include <algorithm>

#include "geometry/statistics.hpp"

namespace plumbline {
namespace {

constexpr size_t kSamples = 500;   // Enough, since a misreading is gross.
constexpr double kLever = 1;       // m at which a tilt is weighed against a height: a robot's size.
constexpr double kLeast = 0.002;   // m of unevenness that a tracker's noise gives in any reading.
constexpr double kClearRatio = 2;  // By which the wrong reading must be more uneven.
constexpr double kLowest = 0.01;   // m. No head is nearer to its foot...
constexpr double kHighest = 10;    // m ...or further, so a wrong unit shows even at rest.

bool is_robot_sized(const Trajectory& foot_from_head) {
  const double reach = foot_from_head[foot_from_head.size() / 2].pose.translation.norm();
  return reach > kLowest && reach < kHighest;
}

/// The foot's typical departure from one plane, in metres.
double unevenness(Trajectory foot_from_head, const LocalizerLog& log, const Pose& head_from_device) {
  std::ranges::stable_sort(foot_from_head, {}, &StampedPose::time);
  std::vector<Pose> feet;
  Vector3 up = Vector3::Zero();
  for (size_t row = 0; row < log.map_from_device.size(); row += 1 + log.map_from_device.size() / kSamples) {
    const auto& [time, map_from_device] = log.map_from_device[row];
    const auto head =
        std::ranges::lower_bound(foot_from_head, time + log.time_offset, {}, &StampedPose::time);
    if (head == foot_from_head.begin() || head == foot_from_head.end()) continue;
    feet.push_back(map_from_device * (head->pose * head_from_device).inverse());
    up += feet.back().rotation * Vector3::UnitZ();
  }
  up.normalize();
  std::vector<double> heights;
  heights.reserve(feet.size());
  for (const Pose& foot : feet) heights.push_back(up.dot(foot.translation));
  const double floor = median(heights);
  std::vector<double> departures;
  departures.reserve(feet.size());
  for (size_t i = 0; i < feet.size(); ++i)
    departures.push_back(std::abs(heights[i] - floor) +
                         kLever * (feet[i].rotation * Vector3::UnitZ() - up).norm());
  return kLeast + mean(departures);
}

}  // namespace

std::optional<HeadReading> likelier_head(const Trajectory& first, const Trajectory& second,
                                         const LocalizerLog& log, const Pose& head_from_device) {
  const auto same = [](const StampedPose& a, const StampedPose& b) {
    return a.pose.translation.isApprox(b.pose.translation) && a.pose.rotation.isApprox(b.pose.rotation);
  };
  if (first.empty() || second.empty() || std::ranges::equal(first, second, same)) return HeadReading::kFirst;
  if (is_robot_sized(first) != is_robot_sized(second))
    return is_robot_sized(first) ? HeadReading::kFirst : HeadReading::kSecond;
  const double ratio = unevenness(first, log, head_from_device) / unevenness(second, log, head_from_device);
  if (ratio > kClearRatio) return HeadReading::kSecond;
  if (ratio < 1 / kClearRatio) return HeadReading::kFirst;
  return std::nullopt;
}

}  // namespace plumbline
