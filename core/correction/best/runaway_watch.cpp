#include "runaway_watch.hpp"

#include <utility>

namespace plumbline {
namespace {

/// The share of its limit below which a disagreement is only noise.
constexpr double kSound = 0.5;

}  // namespace

void RunawayWatch::observe(const Sight& sight) {
  const double step = seen_.empty() ? 0 : sight.time - seen_.latest().time;
  seen_.add(sight.time, {sight.position.x(), sight.position.y(), 0});
  if (sight.odom_from_foot) reckoned_.add(sight.time, *sight.odom_from_foot);

  // A runaway builds up. A height that changes at once, or in a silence, is a step of the map.
  const double change = sight.height_error - std::exchange(last_height_error_, sight.height_error);
  if (!usual_height_error_)
    usual_height_error_ = sight.height_error;
  else if (!running_away_ && (step > History<PlanarPose>::kLongestStep ||
                              std::abs(change) > kTracker.least_jump + kTracker.fastest_climb * step))
    *usual_height_error_ += change;
  const double climb = sight.height_error - *usual_height_error_;
  const double limit =
      (sight.odom_from_foot ? kTracker.runaway_height : kTracker.runaway_height_alone) + sight.height_sway;
  suspicion_ = std::abs(climb) / limit;
  const auto seen_before = seen_.at(sight.time - kTracker.runaway_window);
  const auto reckoned_before = reckoned_.at(sight.time - kTracker.runaway_window);
  if (sight.odom_from_foot && seen_before && reckoned_before) {
    // Wheels that spin are the odometry's fault, so only travel beyond theirs counts.
    const double excess = (sight.position - seen_before->position()).norm() -
                          2 * (sight.odom_from_foot->position() - reckoned_before->position()).norm();
    suspicion_ =
        std::max(suspicion_, excess / (kTracker.runaway_speed * kTracker.runaway_window + sight.sway));
  }

  running_away_ = suspicion_ > (running_away_ ? kSound : 1);
  // A height that is odd but not absurd is forgiven, so that a false alarm ends.
  if (std::abs(climb) < kTracker.absurd_height)
    *usual_height_error_ += std::min(1.0, step / kTracker.height_memory) * climb;
}

void RunawayWatch::offer(double time, const PlanarPose& level_from_foot,
                         const std::optional<PlanarPose>& odom_from_foot) {
  if (suspicion_ > kSound || time - candidate_.time < kTracker.runaway_window) return;
  const Kept now{time, level_from_foot, odom_from_foot};
  // A runaway starts slowly. With odometry, going further back costs little.
  kept_ = odom_from_foot && candidate_.odom_from_foot ? candidate_ : now;
  candidate_ = now;
}

RunawayWatch::Reckoning RunawayWatch::reckon(double time,
                                             const std::optional<PlanarPose>& odom_from_foot) const {
  const PlanarPose moved = kept_.odom_from_foot && odom_from_foot
                               ? kept_.odom_from_foot->inverse() * *odom_from_foot
                               : PlanarPose{};
  return {kept_.level_from_foot * moved, moved.position().norm(), time - kept_.time};
}

}  // namespace plumbline
