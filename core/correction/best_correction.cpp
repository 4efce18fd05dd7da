#include "best_correction.hpp"

#include <utility>

namespace plumbline {
namespace {

/// The turn about z that is left of a rotation once its tilt is taken out. Unlike the heading of one axis, it
/// has no singularity where that axis points up.
double twist_of(const Quaternion& rotation) { return wrap_angle(2 * std::atan2(rotation.z(), rotation.w())); }

LagEstimator::Attitude attitude_of(const Quaternion& level_from_head) {
  return {level_from_head.conjugate() * Vector3::UnitZ(), twist_of(level_from_head)};
}

/// The base's pose with the robot stood upright about a point, given both on the robot and in the level
/// frame.
PlanarPose upright_about(const Vector3& in_level, const Vector3& in_foot, double yaw) {
  const Vector2 position = in_level.head<2>() - PlanarPose{0, 0, yaw} * Vector2(in_foot.head<2>());
  return {position.x(), position.y(), yaw};
}

}  // namespace

std::optional<PlanarPose> BestCorrection::odometry_at(double time) const {
  if (!inputs_.has_odometry(time) || time < inputs_.odom_from_foot[inputs_.odom_from_foot.begin()].time)
    return std::nullopt;
  return inputs_.odom_from_foot.near(time);
}

void BestCorrection::on_head() {
  const History<Pose>& heads = inputs_.foot_from_head;
  const auto& [time, head] = heads.latest();
  lag_.add_joints(time, attitude_of(head.rotation));
  if (heads.end() == 1) resting_head_ = head;
  if (head.rotation.angularDistance(resting_head_.rotation) > 0.02 ||
      (head.translation - resting_head_.translation).norm() > 0.01) {
    resting_head_ = head;
    head_moved_at_ = time;
  }
  if (const auto earlier = heads.at(time - std::max(lag_.lag(), 0.0)); earlier && heads.end() > 1) {
    sway_ = std::max(sway_ * std::exp((heads[heads.end() - 2].time - time) / 5),
                     (head.translation - earlier->translation).head<2>().norm());
  }
}

void BestCorrection::on_device() {
  const auto& [time, map_from_device] = inputs_.map_from_device.latest();
  const Pose level_from_device = frame_.add(time, map_from_device, inputs_.floor);
  LagEstimator::Attitude attitude =
      attitude_of(level_from_device.rotation * slip_.head_from_device().rotation.conjugate());
  const auto odometry = odometry_at(time);
  if (odometry) attitude.heading -= odometry->yaw;
  lag_.add_device(time, attitude, odometry.has_value());
}

void BestCorrection::take(double time, const Pose& level_from_device, const Pose& foot_from_head) {
  constexpr double kBefore = 0.05;
  const auto earlier = lag_.known() ? inputs_.foot_from_head.at(time + lag_.lag() - kBefore) : std::nullopt;
  const double blur = earlier ? std::min(lag_.sigma(), 0.02) *
                                    earlier->rotation.angularDistance(foot_from_head.rotation) / kBefore
                              : 0;
  slip_.observe_floor(std::min(time - base_.last_time().value_or(time), 10.0), level_from_device,
                      foot_from_head, blur);
  // While the slip's estimate is on the move, so is the pose, and that must not be taken for the base's
  // motion.
  const double settling = 3 * (slip_.slip() - std::exchange(last_slip_, slip_.slip())).norm();
  base_.allow_slip(std::max(0.0, settling - 0.001), slip_.head_from_device().translation.norm());
  // A jump was measured from noisy poses, so a little of it is left.
  const bool after_jump = time == frame_.last_jump_time();
  if (after_jump) base_.allow_slip(0.05, 0.5);
  // The device pivot: the lever comes from the joints, so an error in the device's tilt moves nothing.
  const Pose foot_from_device = foot_from_head * slip_.head_from_device();
  const double yaw = twist_of(level_from_device.rotation * foot_from_device.rotation.conjugate());
  const auto travel =
      base_.update(time, upright_about(level_from_device.translation, foot_from_device.translation, yaw),
                   odometry_at(time));
  if (travel && options_.drives_forward && !after_jump)
    slip_.observe_travel(*travel, attitude_of(foot_from_head.rotation).up_in_head);
  else
    slip_.forget_travel();
}

void BestCorrection::take_aligned_poses() {
  const History<Pose>& devices = frame_.level_from_device();
  const double joints_until = inputs_.foot_from_head.latest().time;
  // While the lag is unknown, only a head that is still for any lag can be aligned.
  const double wait = lag_.known() ? lag_.lag() : options_.longest_lag;
  for (next_device_ = std::max(next_device_, devices.begin()); next_device_ < devices.end(); ++next_device_) {
    const auto& [time, level_from_device] = devices[next_device_];
    if (time + wait > joints_until) return;
    if (!lag_.known() && head_moved_at_ > time - 0.5) continue;
    if (const auto head = inputs_.foot_from_head.at(time + lag_.lag())) take(time, level_from_device, *head);
  }
}

PlanarPose BestCorrection::by_head_pivot(double time) const {
  const auto& [seen_at, level_from_device] = frame_.level_from_device().latest();
  const Pose level_from_head = level_from_device * slip_.head_from_device().inverse();
  const Pose head = inputs_.foot_from_head.near(seen_at + lag_.lag());
  const PlanarPose pose = upright_about(level_from_head.translation, head.translation,
                                        twist_of(level_from_head.rotation * head.rotation.conjugate()));
  const auto then = odometry_at(seen_at);
  const auto now = odometry_at(time);
  return then && now && time > seen_at ? pose * then->inverse() * *now : pose;
}

PlanarPose BestCorrection::by_smoothed_head_pivot(double time) {
  constexpr double kMostSmoothing = 0.008;  // m. A larger difference is motion, not noise.
  const double seen_at = frame_.level_from_device().latest().time;
  const double step = seen_at - std::exchange(pivot_seen_at_, seen_at);
  const Vector2 seen = by_head_pivot(seen_at).position();
  Vector2 smoothing;
  for (int axis = 0; axis < 2; ++axis) {
    Tracker& tracker = pivot_trackers_[axis];
    if (step > History<Pose>::kLongestStep)
      tracker.reset(seen[axis]);
    else if (step > 0)
      tracker.update(step, seen[axis]);
    smoothing[axis] = std::clamp(tracker.predict(0).value - seen[axis], -kMostSmoothing, kMostSmoothing);
  }
  return PlanarPose{smoothing.x(), smoothing.y(), 0} * by_head_pivot(time);
}

PlanarPose BestCorrection::by_prediction(double time) const {
  const auto odometry = odometry_at(time);
  const auto [predicted, variance] = base_.predict(time, odometry);
  const auto& [seen_at, level_from_device] = frame_.level_from_device().latest();
  if (base_.uses_odometry() || time - seen_at > History<Pose>::kLongestStep) return predicted;

  // Without odometry, the device's newest pose is the only news of the base. It gives the position well if
  // the body has not been swaying, and then a large disagreement means that the base has changed its pace.
  const PlanarPose then = seen_at == time ? predicted : base_.predict(seen_at, odometry).level_from_foot;
  const Vector3 head_origin = (level_from_device * slip_.head_from_device().inverse()).translation;
  const Vector2 news =
      upright_about(head_origin, inputs_.foot_from_head.latest().value.translation, then.yaw).position() -
      then.position();
  const double news_variance = square(0.0025) + square(sway_);
  const double doubt = variance + std::max(0.0, news.squaredNorm() - 16 * (variance + news_variance));
  const Vector2 position = predicted.position() + doubt / (doubt + news_variance) * news;
  return {position.x(), position.y(), predicted.yaw};
}

std::optional<FootEstimate> BestCorrection::estimate(double time) {
  if (!inputs_.has_head_and_device()) return std::nullopt;
  time = std::max(time, inputs_.map_from_device.latest().time);
  lag_.update();
  take_aligned_poses();
  const History<Pose>& devices = frame_.level_from_device();
  const double seen_at = devices.latest().time;
  const bool aligned = lag_.known() && base_.last_time() &&
                       seen_at - *base_.last_time() < std::max(lag_.lag(), 0.0) + 2.5 &&
                       base_.uses_odometry() == inputs_.has_odometry(time);
  const PlanarPose level_from_foot = aligned ? by_prediction(time) : by_smoothed_head_pivot(time);
  const Vector3 clear_slip = (slip_.slip().cwiseAbs() - 2 * slip_.sigma()).cwiseMax(0);
  return FootEstimate{.map_from_foot = frame_.level_from_map().inverse() * to_pose(level_from_foot),
                      .lag = lag_.lag(),
                      .lag_sigma = lag_.sigma(),
                      .slip = slip_.slip(),
                      .slip_sigma = slip_.sigma(),
                      .recalibrate = clear_slip.norm() > options_.recalibrate_above,
                      .coasting = time - seen_at > History<Pose>::kLongestStep,
                      .jumps = frame_.jumps()};
}

}  // namespace plumbline
