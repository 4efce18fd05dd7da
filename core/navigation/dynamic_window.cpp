#include "dynamic_window.hpp"

#include <algorithm>
#include <array>

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

/// Which arcs are tried, which are safe, and which is best.
struct WindowTuning {
  /// s before braking begins: one period, and some delay.
  double reaction = 0.15;
  /// s over which an arc's room is judged.
  double lookahead = 0.7;
  /// m. Obstacles are gathered this far past where the outline can get, since room counts too.
  double reach_margin = 0.25;
  /// On each side of the present speed.
  int forward_samples = 2;
  /// On each side of the present rate of turn.
  int turn_samples = 3;
  /// m that the outline may move between two checks of an arc: small against the robot.
  double check_step = 0.05;
  /// m per m/s. A faster robot is less sure where it will stop.
  double margin_per_speed = 0.04;
  /// m. A long body cannot turn away from a wall without its tail first swinging a little towards it.
  double least_room = 0.012;
  /// m. An arc that keeps its clearance must not fail by rounding.
  double slack = 1e-4;
  /// m past the margin, within which an arc is crowded.
  double comfortable_room = 0.08;
  /// The cost of missing the wanted turn, against 1 for the wanted speed.
  double turn_weight = 0.7;
  /// The cost of crowding. Low, so that the robot still enters a doorway.
  double crowding_weight = 0.35;
};
constexpr WindowTuning kWindow;

/// The velocity that follows the path.
struct PursuitTuning {
  /// m of clearance. With less, the robot slows down and aims close, so that it cuts no corner.
  double ample_room = 0.2;
  /// m along the path, at rest in a tight place.
  double aim = 0.2;
  /// m more with ample room, for a smoother line.
  double aim_with_room = 0.1;
  /// s of travel more, so that a fast robot does not weave.
  double aim_time = 0.5;
  /// m. A nearer aim, at the path's end, would make the steering jerk.
  double nearest_aim = 0.15;
  /// Of the top speed, in a tight place or before a bend, so that the robot still gets on.
  double slowest_share = 0.35;
  /// rad. Beyond it the robot turns on the spot, and so looks where it goes.
  double widest_angle = 0.7;
  /// Above 1, so that a small bearing costs no speed.
  double bearing_boost = 1.15;
  /// The same for a bend ahead, each radian of which takes the top speed off.
  double bend_boost = 1.3;
  /// Of the acceleration that is planned with. The rest is a reserve.
  double braking_share = 0.6;
  /// m past the braking distance at which a bend or the end is noticed.
  double horizon_margin = 0.3;
  /// Of the speed from which it could just stop at the end, so that it does not overshoot.
  double arrival_share = 0.8;
  /// rad/s per rad. Pure pursuit alone would not turn a robot at rest.
  double least_steering = 1.8;
};
constexpr PursuitTuning kPursuit;

/// The moves that a stuck robot tries.
struct EscapeTuning {
  /// s. Beside a wall only a long, gentle arc gets away, so each move is judged both early and late.
  std::array<double, 2> durations{1.0, 4.0};
  /// m/s. Slow, since the robot cannot see behind itself.
  std::array<double, 3> speeds{-0.1, 0.0, 0.1};
  /// rad/s. Dense near zero, for those gentle arcs.
  std::array<double, 9> turns{-0.5, -0.2, -0.06, -0.02, 0.0, 0.02, 0.06, 0.2, 0.5};
  /// m around the outline. More earns nothing.
  double enough_clearance = 0.1;
  /// m past the circumscribed radius, likewise.
  double enough_turning_room = 0.15;
  /// Against 1 for clearance, since being able to turn round is what frees the robot.
  double turning_room_weight = 2;
};
constexpr EscapeTuning kEscape;

double least_room(double clearance) { return std::min(clearance - kWindow.slack, kWindow.least_room); }

/// The point this far along a path, and the distance to it, which is less at the path's end.
std::pair<Vector2, double> along(std::span<const Vector2> path, double distance) {
  double covered = 0;
  size_t i = 0;
  for (; i + 1 < path.size() && covered < distance; ++i) covered += (path[i + 1] - path[i]).norm();
  return {path[i], covered};
}

}  // namespace

double DynamicWindow::reach() const {
  return outline_.circumscribed_radius() + kWindow.reach_margin +
         limits_.speed *
             std::max(kWindow.lookahead, kWindow.reaction + limits_.speed / limits_.acceleration / 2);
}

BaseVelocity DynamicWindow::pursue(const PlanarPose& pose, double speed, std::span<const Vector2> path,
                                   std::span<const Vector2> obstacles) const {
  const PlanarPose foot_from_grid = pose.inverse();
  const auto bearing_of = [&](const Vector2& point) {
    const Vector2 seen = foot_from_grid * point;
    return std::atan2(seen.y(), seen.x());
  };
  const double room = std::clamp(outline_.clearance(pose, obstacles) / kPursuit.ample_room, 0.0, 1.0);
  const Vector2 aim =
      along(path, kPursuit.aim + kPursuit.aim_with_room * room + kPursuit.aim_time * speed).first;
  const double bearing = bearing_of(aim);
  const double braking = kPursuit.braking_share * limits_.acceleration;
  double forward =
      limits_.speed * std::lerp(kPursuit.slowest_share, 1.0, room) *
      std::clamp(kPursuit.bearing_boost * (1 - std::abs(bearing) / kPursuit.widest_angle), 0.0, 1.0);
  // It also brakes in time for the end of the path and for a bend.
  const double horizon = kPursuit.horizon_margin + square(limits_.speed) / (2 * braking);
  const auto [far, remaining] = along(path, horizon);
  if (remaining < horizon)
    forward = std::min(
        forward, std::sqrt(2 * braking * (path.back() - pose.position()).norm()) * kPursuit.arrival_share);
  forward = std::min(forward, limits_.speed * std::max(kPursuit.slowest_share,
                                                       kPursuit.bend_boost - std::abs(bearing_of(far))));

  const double distance = std::max((aim - pose.position()).norm(), kPursuit.nearest_aim);
  const double steering = std::max(2 * forward / distance, kPursuit.least_steering) * std::abs(bearing);
  return {forward, std::copysign(std::min({steering, limits_.turn_rate,
                                           std::sqrt(limits_.turn_acceleration * std::abs(bearing))}),
                                 bearing)};
}

double DynamicWindow::clearance_along(const PlanarPose& pose, BaseVelocity velocity, double duration,
                                      std::span<const Vector2> obstacles) const {
  const double sweep =
      (std::abs(velocity.forward) + std::abs(velocity.turn) * outline_.circumscribed_radius()) * duration;
  const int steps = 1 + static_cast<int>(sweep / kWindow.check_step);
  double least = INFINITY;
  for (int i = 1; i <= steps; ++i) {
    const double time = duration * i / steps;
    least = std::min(
        least, outline_.clearance(advance(pose, velocity.forward * time, velocity.turn * time), obstacles));
  }
  return least;
}

BaseVelocity DynamicWindow::escape(const PlanarPose& pose, std::span<const Vector2> obstacles) const {
  const double needed = std::min(margin_, least_room(outline_.clearance(pose, obstacles)));
  BaseVelocity best;
  double most = -INFINITY;
  for (const double duration : kEscape.durations) {
    for (const double forward : kEscape.speeds) {
      for (const double turn : kEscape.turns) {
        if ((forward == 0 && turn == 0) ||
            clearance_along(pose, {forward, turn}, duration, obstacles) < needed)
          continue;
        // Room is the distance from the robot's centre too, since that decides whether it can turn round.
        const PlanarPose end = advance(pose, forward * duration, turn * duration);
        double nearest = outline_.circumscribed_radius() + kEscape.enough_turning_room;
        for (const Vector2& obstacle : obstacles)
          nearest = std::min(nearest, (obstacle - end.position()).norm());
        const double room = std::min(outline_.clearance(end, obstacles), kEscape.enough_clearance) +
                            kEscape.turning_room_weight * nearest;
        if (room <= most) continue;
        most = room;
        best = {forward, turn};
      }
    }
  }
  return best;
}

BaseVelocity DynamicWindow::choose(const PlanarPose& pose, BaseVelocity current, BaseVelocity wanted,
                                   std::span<const Vector2> obstacles) {
  const double forward_step = limits_.acceleration * kPeriod;
  const double turn_step = limits_.turn_acceleration * kPeriod;
  const auto within_window = [&](BaseVelocity velocity) {
    return BaseVelocity{std::clamp(std::clamp(velocity.forward, std::min(wanted.forward, 0.0), limits_.speed),
                                   current.forward - forward_step, current.forward + forward_step),
                        std::clamp(std::clamp(velocity.turn, -limits_.turn_rate, limits_.turn_rate),
                                   current.turn - turn_step, current.turn + turn_step)};
  };
  arcs_.assign(1, {within_window(wanted)});
  for (int i = -kWindow.forward_samples; i <= kWindow.forward_samples; ++i) {
    for (int j = -kWindow.turn_samples; j <= kWindow.turn_samples; ++j)
      arcs_.push_back({within_window({current.forward + forward_step * i / kWindow.forward_samples,
                                      current.turn + turn_step * j / kWindow.turn_samples})});
  }
  const double clearance_now = outline_.clearance(pose, obstacles);
  BaseVelocity best = within_window({});
  double least = INFINITY;
  for (auto& [velocity, admissible] : arcs_) {
    const double stopping = kWindow.reaction + std::max(std::abs(velocity.forward) / limits_.acceleration,
                                                        std::abs(velocity.turn) / limits_.turn_acceleration) /
                                                   2;
    // A robot that is already too near may move, so long as it keeps most of what room it has.
    admissible =
        clearance_along(pose, velocity, stopping, obstacles) >=
        (clearance_now < margin_ ? least_room(clearance_now)
                                 : std::min(margin_ + kWindow.margin_per_speed * std::abs(velocity.forward),
                                            clearance_now - kWindow.slack));
    if (!admissible) continue;
    const double crowding = std::max(0.0, 1 - clearance_along(pose, velocity, kWindow.lookahead, obstacles) /
                                                  (margin_ + kWindow.comfortable_room));
    const double cost = std::abs(velocity.forward - wanted.forward) / limits_.speed +
                        kWindow.turn_weight * std::abs(velocity.turn - wanted.turn) / limits_.turn_rate +
                        kWindow.crowding_weight * square(crowding);
    if (cost < least) {
      least = cost;
      best = velocity;
    }
  }
  return best;
}

}  // namespace plumbline
