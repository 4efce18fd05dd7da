#include "best_correction.hpp"

#include <utility>

namespace plumbline {
namespace {

constexpr int kMostPosesAtOnce = 16;  // Catching up after a new lag is spread over several updates.

struct Blend {
  double weight;  ///< Of the immediate estimate.
  double variance;
};

/// Two estimates that differ by more than their variances allow fail the model's test of itself. The
/// immediate one takes the blame as far as the head can `reach` unreported, and the aligned one the rest.
Blend blend(double squared_difference, double aligned_variance, double immediate_variance, double reach) {
  const double excess =
      std::max(0.0, squared_difference / kBase.disagreement - aligned_variance - immediate_variance);
  const double by_the_head = std::min(excess, square(reach));
  immediate_variance += by_the_head;
  aligned_variance += excess - by_the_head;
  const double weight = aligned_variance / (aligned_variance + immediate_variance);
  return {weight, weight * immediate_variance};
}

}  // namespace

BestCorrection::BestCorrection(const CorrectorSetup& setup)
    : inputs_(setup.inputs),
      options_(setup.options),
      calibrated_(setup.head_from_device),
      lag_search_(options_.longest_lag),
      mount_(calibrated_, options_.recalibrate_above) {}

std::optional<PlanarPose> BestCorrection::odometry_at(double time) const {
  const History<PlanarPose>& odometry = inputs_.odom_from_foot;
  if (!inputs_.has_odometry(time) || time < odometry[odometry.begin()].time) return std::nullopt;
  return odometry.near(time);
}

void BestCorrection::on_head() {
  const History<Pose>& heads = inputs_.foot_from_head;
  const auto& [time, head] = heads.latest();
  const auto& [last_time, last] = heads[std::max<std::int64_t>(0, heads.end() - 2)];
  lag_search_.joints.add(time, {head.rotation, head * calibrated_.translation});
  still_joints_.add(time, head);
  const double step = std::min(time - last_time, History<Pose>::kLongestStep);
  head_heading_ += twist_of(head.rotation * last.rotation.conjugate());
  origin_sway_.add(head.translation.head<2>(), step);
  height_sway_.add(Angle(head.translation.z()), step);
  tilt_sway_.add(up_in(head.rotation), step);
  heading_sway_.add(Angle(head_heading_), step);
}

void BestCorrection::on_device() {
  const auto& [time, map_from_device] = inputs_.map_from_device.latest();
  if (frame_.is_stalled(time, map_from_device)) return;
  const Pose level_from_device = frame_.add(time, map_from_device, inputs_.floor, !watch_.running_away());
  const Quaternion level_from_head =
      level_from_device.rotation * mount_.head_from_device().rotation.conjugate();
  still_tilt_.add(time, {smallest_rotation(Vector3::UnitZ(), up_in(level_from_device.rotation))});
  if (watch_.running_away()) return lag_search_.device.interrupt();
  lag_search_.device.add(time, {level_from_head, level_from_device.translation});
}

Vector2 BestCorrection::beneath(const Vector3& point_in_level, double height) const {
  return (point_in_level - height * mount_.floor_tilt().cross(Vector3::UnitZ())).head<2>();
}

BaseSight BestCorrection::aligned_sight(const AlignedPoses& poses) const {
  const Pose foot_from_device = poses.foot_from_head * mount_.head_from_device();
  return {poses.time,
          beneath(poses.level_from_device.translation, foot_from_device.translation.z()),
          foot_from_device.translation.head<2>(),
          twist_of(poses.level_from_device.rotation * foot_from_device.rotation.conjugate()),
          odometry_at(poses.time),
          poses.speed,
          poses.turn_speed,
          mount_.timing_variance(),
          mount_.shake()};
}

BaseSight BestCorrection::immediate_sight() const {
  const auto& [time, level_from_device] = frame_.level_from_device().latest();
  const Pose level_from_head = level_from_device * mount_.head_from_device().inverse();
  const Pose head = inputs_.foot_from_head.near(time + std::min(0.0, lag_ ? lag_->total() : 0));
  return {time, beneath(level_from_head.translation, head.translation.z()), head.translation.head<2>(),
          twist_of(level_from_head.rotation * head.rotation.conjugate()), odometry_at(time)};
}

void BestCorrection::take(const AlignedPoses& poses) {
  const double step = std::min(poses.time - aligned_.last_time().value_or(poses.time), kBase.coasting);
  const Vector3 slip = mount_.slip();
  BaseSight before = aligned_sight(poses);
  const double doubt = mount_.slip_covariance().trace();
  mount_.observe(poses, step);
  aligned_.loosen(std::max(0.0, mount_.slip_covariance().trace() - doubt));
  before.shake = kNoise.shake_spread * mount_.shake();
  const auto travel = aligned_.update(before);
  if (travel && options_.drives_forward && step < History<Pose>::kLongestStep)
    mount_.observe_travel(*travel, up_in(poses.foot_from_head.rotation));
  else
    mount_.forget_travel();
  if (mount_.slip() == slip) return;
  // What a new estimate of the mount does to the sights must not be taken for the base's motion.
  const BaseSight after = aligned_sight(poses);
  aligned_.shift(after.point_in_level - before.point_in_level + turned(before.point_in_foot, before.heading) -
                     turned(after.point_in_foot, after.heading),
                 wrap_angle(after.heading - before.heading));
}

void BestCorrection::take_aligned_poses() {
  const History<Pose>& devices = frame_.level_from_device();
  const std::optional<Lag>& lag = lag_search_.lag();
  if (lag && (!lag_ || std::abs(lag->total() - lag_->total()) > kLag.rival_distance)) {
    // The poses that could not be aligned so far give the filters a start.
    const double from = std::max(devices.latest().time - lag->total() - kTracker.runaway_window,
                                 aligned_.last_time().value_or(-INFINITY));
    while (next_device_ > devices.begin() && devices[next_device_ - 1].time > from) --next_device_;
  }
  lag_ = lag;
  next_device_ = std::max(next_device_, devices.begin());
  for (int taken = 0; next_device_ < devices.end() && taken < kMostPosesAtOnce; ++next_device_) {
    const double time = devices[next_device_].time;
    if (time + (lag ? wait_for(*lag) : options_.longest_lag) > inputs_.foot_from_head.latest().time) return;
    // While the lag is unknown, only a head that is still at every lag can be aligned.
    if (!lag && std::max(still_joints_.since(), still_tilt_.since()) > time - kLag.longest_lead) continue;
    if (const auto poses =
            align(devices, next_device_, inputs_.foot_from_head, calibrated_, lag.value_or(Lag{})))
      take(*poses);
    ++taken;
  }
}

void BestCorrection::take_newest_pose() {
  const auto& [time, level_from_device] = frame_.level_from_device().latest();
  if (immediate_.last_time() >= time) return;
  const BaseSight sight = immediate_sight();
  immediate_.update(sight);
  const double height = (level_from_device * mount_.head_from_device().inverse()).translation.z();
  const bool was_running_away = watch_.running_away();
  watch_.observe(
      {time, sight.point_in_level, height - inputs_.foot_from_head.latest().value.translation.z(),
       2 * (std::sqrt(height_sway_.squared()) + kTracker.mount_error * std::sqrt(tilt_sway_.squared())),
       2 * std::sqrt(origin_sway_.squared()) + 2 * sight.point_in_foot.norm(), sight.odom_from_foot});
  if (!was_running_away) return;
  aligned_.reset();
  next_device_ = frame_.level_from_device().end();
}

BaseBelief BestCorrection::weigh(double time) const {
  const auto odometry = odometry_at(time);
  const bool silent = time - *immediate_.last_time() > kTracker.longest_step;
  BaseBelief now = immediate_.predict(time, odometry, silent);
  // How much of the head's range of motion may be missing from the joints.
  const double unreported =
      lag_ ? square(std::clamp((std::max(0.0, lag_->total()) + std::max(0.0, lag_->filter)) / kBase.sway_time,
                               0.0, 1.0))
           : 1;
  const Matrix3 slip = mount_.slip_covariance();
  const Vector2 lever = inputs_.foot_from_head.latest().value.translation.head<2>();
  now.heading_variance += unreported * heading_sway_.squared();
  now.position_variance +=
      unreported * origin_sway_.squared() +
      (square(kBase.unseen_slip) + slip.trace() / 3) * calibrated_.translation.squaredNorm();
  const Vector3 up = up_in(inputs_.foot_from_head.latest().value.rotation);
  if (aligned_.last_time()) {
    const BaseBelief carried = aligned_.predict(time, odometry, silent);
    const PlanarPose& from = carried.level_from_foot;
    const double turn = wrap_angle(now.level_from_foot.yaw - from.yaw);
    const Blend heading = blend(square(turn), carried.heading_variance, now.heading_variance, kPi);
    const double yaw = wrap_angle(from.yaw + heading.weight * turn);
    const Vector2 shift = now.level_from_foot.position() + turned(lever, now.level_from_foot.yaw) -
                          turned(lever, yaw) - from.position();
    const Blend position =
        blend(shift.squaredNorm(), carried.position_variance,
              now.position_variance + heading.variance * lever.squaredNorm(), lever.norm());
    now = {{from.x + position.weight * shift.x(), from.y + position.weight * shift.y(), yaw},
           position.variance,
           heading.variance};
  } else {
    const double unseen = std::exp(-origin_sway_.elapsed() / kBase.sway_time);
    now.heading_variance += unseen * square(kBase.first_sway_turn);
    now.position_variance += unseen * square(kBase.first_sway) + now.heading_variance * lever.squaredNorm();
  }
  // Both share the mount's error, and whatever error of the device persists.
  now.heading_variance += up.dot(slip * up) + square(kNoise.angle / 2);
  now.position_variance += square(kNoise.position / 2) + up.dot(slip * up) * lever.squaredNorm();
  return now;
}

BaseBelief BestCorrection::reckon(double time) const {
  const auto odometry = odometry_at(time);
  const auto [level_from_foot, distance, seconds] = watch_.reckon(time, odometry);
  const double doubt = odometry ? kBase.odometry_error * distance : kBase.first_speed * seconds;
  const double variance = square(kTracker.runaway_height / 2) + square(doubt);
  return {level_from_foot, variance,
          square(kBase.heading_agility * doubt) + square(kTracker.least_jump_turn)};
}

std::optional<FootEstimate> BestCorrection::estimate(double time) {
  if (!inputs_.has_head_and_device()) return std::nullopt;
  const double seen_at = inputs_.map_from_device.latest().time;
  time = std::max(time, seen_at);
  lag_search_.update();
  take_aligned_poses();
  take_newest_pose();
  const BaseBelief base = watch_.running_away() ? reckon(time) : weigh(time);
  if (!watch_.running_away()) watch_.offer(time, base.level_from_foot, odometry_at(time));
  return FootEstimate{.map_from_foot = frame_.map_from(base.level_from_foot, inputs_.floor),
                      .lag = lag_ ? lag_->total() : 0,
                      .lag_sigma = lag_ ? lag_->sigma : INFINITY,
                      .slip = mount_.slip(),
                      .slip_sigma = mount_.slip_covariance().diagonal().cwiseSqrt(),
                      .recalibrate = mount_.has_moved(),
                      .coasting = time - seen_at > History<Pose>::kLongestStep,
                      .jumps = frame_.jumps(),
                      .position_sigma = std::sqrt(base.position_variance),
                      .heading_sigma = std::sqrt(base.heading_variance),
                      .lag_filter = lag_ ? std::max(0.0, lag_->filter) : 0,
                      .runaway = watch_.running_away()};
}

}  // namespace plumbline
