#include "base_tracker.hpp"

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

/// Forward travel, sideways travel and turn between two poses, in the axes halfway between them.
Vector3 motion_between(const PlanarPose& from, const PlanarPose& to) {
  const double turn = wrap_angle(to.yaw - from.yaw);
  const Vector2 travel = PlanarPose{0, 0, -from.yaw - turn / 2} * Vector2(to.position() - from.position());
  return {travel.x(), travel.y(), turn};
}

}  // namespace

std::optional<Vector2> BaseTracker::update(double time, const PlanarPose& level_from_foot,
                                           const std::optional<PlanarPose>& odom_from_foot) {
  std::optional<Vector2> travel;
  if (!time_ || time - *time_ > 1 || odom_from_foot.has_value() != odometry_.has_value()) {
    measured_.setZero();
    for (Tracker& tracker : trackers_) tracker.reset(0);
  } else {
    const Vector3 motion = motion_between(pose_, level_from_foot);
    const Vector3 reckoned = odometry_ ? motion_between(*odometry_, *odom_from_foot) : Vector3::Zero();
    measured_ += motion - reckoned;
    for (int i = 0; i < 3; ++i) trackers_[i].update(time - *time_, measured_[i]);
    travel = Vector2(motion.x(), motion.y() - reckoned.y());
  }
  time_ = time;
  pose_ = level_from_foot;
  odometry_ = odom_from_foot;
  return travel;
}

void BaseTracker::allow_slip(double angle, double lever) {
  for (int i = 0; i < 3; ++i) trackers_[i].loosen(square(i < 2 ? angle * lever : angle));
}

BaseTracker::Prediction BaseTracker::predict(double time,
                                             const std::optional<PlanarPose>& odom_from_foot) const {
  Vector3 smoothing;
  Vector3 ahead;
  double variance = 0;
  for (int i = 0; i < 3; ++i) {
    // Odometry's error grows with the motion, which it knows better than any extrapolation does.
    const Tracker::Prediction later = trackers_[i].predict(odometry_ ? 0 : time - *time_);
    smoothing[i] = trackers_[i].predict(0).value - measured_[i];
    ahead[i] = later.value - measured_[i] - smoothing[i];
    variance += i < 2 ? later.variance / 2 : 0;
  }
  const PlanarPose smoothed = pose_ * PlanarPose{smoothing.x(), smoothing.y(), smoothing.z()};
  if (odometry_) return {smoothed * odometry_->inverse() * odom_from_foot.value_or(*odometry_), variance};
  return {advance(smoothed, ahead.x(), ahead.z()) * PlanarPose{0, ahead.y(), 0}, variance};
}

}  // namespace plumbline
