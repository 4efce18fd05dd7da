#include "pose_track.hpp"

#include <algorithm>

#include "rotation.hpp"
#include "statistics.hpp"

namespace plumbline {

PoseTrack::PoseTrack(Trajectory poses) : poses_(std::move(poses)) {
  if (!std::ranges::is_sorted(poses_, {}, &StampedPose::time)) {
    std::ranges::stable_sort(poses_, {}, &StampedPose::time);
  }
  const auto repeated = std::ranges::unique(poses_, {}, &StampedPose::time);
  poses_.erase(repeated.begin(), repeated.end());
  std::vector<double> steps;
  for (size_t i = 1; i < poses_.size(); ++i) steps.push_back(poses_[i].time - poses_[i - 1].time);
  period_ = median(steps);
  // Loggers that stamp on arrival write bursts, whose median step says little about the pauses between them.
  longest_step_ = std::max(3.5 * period_, 1.5 * quantile(steps, 0.9));
}

std::optional<Pose> PoseTrack::at(double time) const {
  constexpr double kSameInstant = 1e-6;
  const auto after = std::ranges::lower_bound(poses_, time - kSameInstant, {}, &StampedPose::time);
  if (after == poses_.end()) return std::nullopt;
  if (after->time <= time + kSameInstant) return after->pose;
  if (after == poses_.begin()) return std::nullopt;
  const StampedPose& before = *(after - 1);
  const double step = after->time - before.time;
  if (step > longest_step_) return std::nullopt;
  return interpolate(before.pose, after->pose, (time - before.time) / step);
}

}  // namespace plumbline
