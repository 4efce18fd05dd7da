#include "pose_track.hpp"

#include <algorithm>

#include "rotation.hpp"
#include "statistics.hpp"

namespace plumbline {
namespace {

/// What counts as one instant, and as a gap.
struct PoseTrackTuning {
  /// s. Stamps are often written to the microsecond.
  double same_instant = 1e-6;
  /// A longer step is a gap. Two lost poses in a row are still bridged.
  double gap_periods = 3.5;
  /// Loggers that stamp on arrival write bursts, whose median step says little about the pauses between them.
  /// This quantile of the steps does.
  double pause_quantile = 0.9;
  /// A gap must also be this many such pauses long, since they vary.
  double gap_pauses = 1.5;
};
constexpr PoseTrackTuning kTuning;

}  // namespace

PoseTrack::PoseTrack(Trajectory poses) : poses_(std::move(poses)) {
  if (!std::ranges::is_sorted(poses_, {}, &StampedPose::time)) {
    std::ranges::stable_sort(poses_, {}, &StampedPose::time);
  }
  const auto repeated = std::ranges::unique(poses_, {}, &StampedPose::time);
  poses_.erase(repeated.begin(), repeated.end());
  std::vector<double> steps;
  for (size_t i = 1; i < poses_.size(); ++i) steps.push_back(poses_[i].time - poses_[i - 1].time);
  period_ = median(steps);
  longest_step_ =
      std::max(kTuning.gap_periods * period_, kTuning.gap_pauses * quantile(steps, kTuning.pause_quantile));
}

std::optional<Pose> PoseTrack::at(double time) const {
  const auto after = std::ranges::lower_bound(poses_, time - kTuning.same_instant, {}, &StampedPose::time);
  if (after == poses_.end()) return std::nullopt;
  if (after->time <= time + kTuning.same_instant) return after->pose;
  if (after == poses_.begin()) return std::nullopt;
  const StampedPose& before = *(after - 1);
  const double step = after->time - before.time;
  if (step > longest_step_) return std::nullopt;
  return interpolate(before.pose, after->pose, (time - before.time) / step);
}

}  // namespace plumbline
