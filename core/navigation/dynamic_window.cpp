#include "dynamic_window.hpp"

#include <algorithm>

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

constexpr double kReaction = 0.15;  // s before braking begins.
constexpr double kLookahead = 0.7;  // s over which an arc's room is judged.
constexpr double kWidestAngle =
    0.7;  // rad. Beyond it the robot turns on the spot, and so looks where it goes.

/// A long body cannot turn away from a wall without its tail first swinging a little towards it.
double least_room(double clearance) { return std::min(clearance - 1e-4, 0.012); }

/// The point this far along a path, and the distance to it, which is less at the path's end.
std::pair<Vector2, double> along(std::span<const Vector2> path, double distance) {
  double covered = 0;
  size_t i = 0;
  for (; i + 1 < path.size() && covered < distance; ++i) covered += (path[i + 1] - path[i]).norm();
  return {path[i], covered};
}

}  // namespace

double DynamicWindow::reach() const {
  return outline_.circumscribed_radius() + 0.25 +
         limits_.speed * std::max(kLookahead, kReaction + limits_.speed / limits_.acceleration / 2);
}

BaseVelocity DynamicWindow::pursue(const PlanarPose& pose, double speed, std::span<const Vector2> path,
                                   std::span<const Vector2> obstacles) const {
  const PlanarPose foot_from_grid = pose.inverse();
  const auto bearing_of = [&](const Vector2& point) {
    const Vector2 seen = foot_from_grid * point;
    return std::atan2(seen.y(), seen.x());
  };
  // In a tight place the robot slows down and aims close, so that it cuts no corner.
  const double room = std::clamp(outline_.clearance(pose, obstacles) / 0.2, 0.0, 1.0);
  const Vector2 aim = along(path, 0.2 + 0.1 * room + 0.5 * speed).first;
  const double bearing = bearing_of(aim);
  const double braking = 0.6 * limits_.acceleration;
  double forward = limits_.speed * std::lerp(0.35, 1.0, room) *
                   std::clamp(1.15 * (1 - std::abs(bearing) / kWidestAngle), 0.0, 1.0);
  // It also brakes in time for the end of the path and for a bend.
  const double horizon = 0.3 + square(limits_.speed) / (2 * braking);
  const auto [far, remaining] = along(path, horizon);
  if (remaining < horizon)
    forward = std::min(forward, std::sqrt(2 * braking * (path.back() - pose.position()).norm()) * 0.8);
  forward = std::min(forward, limits_.speed * std::max(0.35, 1.3 - std::abs(bearing_of(far))));

  const double distance = std::max((aim - pose.position()).norm(), 0.15);
  const double steering = std::max(2 * forward / distance, 1.8) * std::abs(bearing);
  return {forward, std::copysign(std::min({steering, limits_.turn_rate,
                                           std::sqrt(limits_.turn_acceleration * std::abs(bearing))}),
                                 bearing)};
}

double DynamicWindow::clearance_along(const PlanarPose& pose, BaseVelocity velocity, double duration,
                                      std::span<const Vector2> obstacles) const {
  const double sweep =
      (std::abs(velocity.forward) + std::abs(velocity.turn) * outline_.circumscribed_radius()) * duration;
  const int steps = 1 + static_cast<int>(sweep / 0.05);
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
  // Beside a wall only a long, gentle arc gets away, so each move is judged both early and late.
  for (const double duration : {1.0, 4.0}) {
    for (const double forward : {-0.1, 0.0, 0.1}) {
      for (const double turn : {-0.5, -0.2, -0.06, -0.02, 0.0, 0.02, 0.06, 0.2, 0.5}) {
        if ((forward == 0 && turn == 0) ||
            clearance_along(pose, {forward, turn}, duration, obstacles) < needed)
          continue;
        // Room is the distance from the robot's centre too, since that decides whether it can turn round.
        const PlanarPose end = advance(pose, forward * duration, turn * duration);
        double nearest = outline_.circumscribed_radius() + 0.15;
        for (const Vector2& obstacle : obstacles)
          nearest = std::min(nearest, (obstacle - end.position()).norm());
        const double room = std::min(outline_.clearance(end, obstacles), 0.1) + 2 * nearest;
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
  for (int i = -2; i <= 2; ++i) {
    for (int j = -3; j <= 3; ++j)
      arcs_.push_back(
          {within_window({current.forward + forward_step * i / 2, current.turn + turn_step * j / 3})});
  }
  const double clearance_now = outline_.clearance(pose, obstacles);
  BaseVelocity best = within_window({});
  double least = INFINITY;
  for (auto& [velocity, admissible] : arcs_) {
    const double stopping = kReaction + std::max(std::abs(velocity.forward) / limits_.acceleration,
                                                 std::abs(velocity.turn) / limits_.turn_acceleration) /
                                            2;
    // A robot that is already too near may move, so long as it keeps most of what room it has.
    admissible = clearance_along(pose, velocity, stopping, obstacles) >=
                 (clearance_now < margin_
                      ? least_room(clearance_now)
                      : std::min(margin_ + 0.04 * std::abs(velocity.forward), clearance_now - 1e-4));
    if (!admissible) continue;
    const double crowding =
        std::max(0.0, 1 - clearance_along(pose, velocity, kLookahead, obstacles) / (margin_ + 0.08));
    const double cost = std::abs(velocity.forward - wanted.forward) / limits_.speed +
                        0.7 * std::abs(velocity.turn - wanted.turn) / limits_.turn_rate +
                        0.35 * square(crowding);
    if (cost < least) {
      least = cost;
      best = velocity;
    }
  }
  return best;
}

}  // namespace plumbline
