#include "pilot.hpp"

#include <utility>

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

constexpr double kStandOff = 0.2;  // m that the robot may stop short of a goal where it does not fit.
constexpr double kArrived = 0.03;  // m
constexpr int kMostRecoveries = 6;

}  // namespace

Pilot::Pilot(const NavigationMap& map, const BaseLimits& limits, const Vector2& goal)
    : map_(map),
      route_(map, goal, kStandOff),
      window_(map.outline, limits, map.margin),
      reason_(route_.obstruction()) {
  if (!reason_.empty()) status_ = Status::kGaveUp;
}

void Pilot::recover(double time, const Vector2& position, std::string reason) {
  if ((position - std::exchange(recovered_at_, position)).norm() > 1) recoveries_ = 0;
  status_ = ++recoveries_ > kMostRecoveries ? Status::kGaveUp : Status::kRecovering;
  reason_ = std::move(reason);
  recovering_until_ = time + 0.8 + 0.4 * recoveries_;
}

void Pilot::keep_route_fresh(double time, const Vector2& position) {
  if (time - rebuilt_at_ > 2 && memory_.take_removals()) {
    route_.replace_obstacles(memory_.near(position, 1e6));
    rebuilt_at_ = time;
  }
  const bool stale = route_.advance_to(position) || !has_way_;
  if (!stale || time - planned_at_ < 0.45) return;
  const bool first = planned_at_ < 0;
  planned_at_ = time;
  has_way_ = route_.replan(position);
  if (has_way_ || status_ == Status::kRecovering) return;
  if (first && !Route(map_, route_.goal(), kStandOff).replan(position)) {
    status_ = Status::kGaveUp;
    reason_ = "The goal is out of reach: the plan has no way to it that is wide enough for the robot.";
    return;
  }
  recover(time, position, "The goal is out of reach: obstacles that the plan lacks block every way to it.");
  // What blocked the way earlier may have gone, or been misplaced by drift. It is worth one more look.
  if (recoveries_ == 3 && forgettings_++ == 0) memory_.forget_beyond(position, 1.5);
}

void Pilot::watch_progress(double time, const PlanarPose& pose) {
  const bool moved = (pose.position() - progress_pose_.position()).norm() > 0.08;
  if (moved || time < progress_time_) moved_time_ = time;
  if (moved || time < progress_time_ || std::abs(wrap_angle(pose.yaw - progress_pose_.yaw)) > 0.3) {
    progress_pose_ = pose;
    progress_time_ = time;
  }
  if (time - progress_time_ < 3 && time - moved_time_ < 12) return;
  progress_time_ = INFINITY;
  if ((pose.position() - route_.goal()).norm() < kStandOff + kArrived)
    status_ = Status::kArrived;
  else
    recover(time, pose.position(),
            "The robot is stuck: it found no safe motion along the path, even after backing off.");
}

BaseVelocity Pilot::control(double time, const PlanarPose& grid_from_foot) {
  const Vector2 position = grid_from_foot.position();
  if (!done() && (position - route_.goal()).norm() < 2 * kArrived && std::abs(command_.forward) < 0.01)
    status_ = Status::kArrived;
  if (status_ == Status::kRecovering && time >= recovering_until_) {
    status_ = Status::kDriving;
    has_way_ = false;
    progress_time_ = INFINITY;
  }
  if (!done()) keep_route_fresh(time, position);
  if (status_ == Status::kDriving && has_way_) {
    if ((position - route_.path().back()).norm() < kArrived)
      status_ = Status::kArrived;
    else
      watch_progress(time, grid_from_foot);
  }
  std::vector<Vector2> obstacles = map_.boundary_near(position, window_.reach());
  // Range noise scatters a wall's points a little in front of it, which would trap a robot that starts beside
  // one.
  const size_t planned = obstacles.size();
  for (const Vector2& point : memory_.near(position, window_.reach())) {
    const auto coincides = [&](const Vector2& wall) {
      return (wall - point).squaredNorm() < square(map_.margin);
    };
    if (std::none_of(obstacles.begin(), obstacles.begin() + planned, coincides)) obstacles.push_back(point);
  }
  BaseVelocity wanted;
  if (status_ == Status::kRecovering) wanted = window_.escape(grid_from_foot, obstacles);
  if (status_ == Status::kDriving && has_way_)
    wanted = window_.pursue(grid_from_foot, command_.forward, route_.path(), obstacles);
  command_ = window_.choose(grid_from_foot, command_, wanted, obstacles);
  return command_;
}

}  // namespace plumbline
