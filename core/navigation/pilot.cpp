#include "pilot.hpp"

#include <utility>

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

/// When the robot has arrived, plans anew, is stuck, and gives up.
struct PilotTuning {
  /// m that the robot may stop short of a goal where it does not fit.
  double stand_off = 0.2;
  /// m from the path's end: about half a cell. Twice this will do for a robot at rest.
  double arrived = 0.03;
  /// m/s
  double at_rest = 0.01;
  /// s. It bounds the time spent on planning.
  double replanning_interval = 0.45;
  /// s. The same for the costmap, which is rebuilt whole when an obstacle goes.
  double rebuilding_interval = 2;
  /// m. An anchor that moves the robot farther has the costmap rebuilt at once.
  double large_shift = 0.1;
  /// m. A smaller move may be the estimate's noise.
  double progress_distance = 0.08;
  /// rad, likewise.
  double progress_turn = 0.3;
  /// s with neither, after which the robot is stuck.
  double patience = 3;
  /// s with turns alone. Long enough to turn right round.
  double turning_patience = 12;
  /// s of backing off,
  double recovery_time = 0.8;
  /// and more with each try, since the last was too short.
  double recovery_time_per_try = 0.4;
  /// In one place, before it gives up.
  int most_recoveries = 6;
  /// m. Trouble farther from the last is new, and the count starts again.
  double same_place = 1;
  /// The try at which far obstacles are forgotten: halfway to giving up.
  int forgetting_recovery = 3;
  /// m. Nearer ones are kept, since the robot could hit them before it saw them again.
  double kept_reach = 1.5;
};
constexpr PilotTuning kPilot;

}  // namespace

Pilot::Pilot(const NavigationMap& map, const BaseLimits& limits, const Vector2& goal)
    : map_(map),
      route_(map, goal, kPilot.stand_off),
      window_(map.outline, limits, map.margin),
      reason_(route_.obstruction()) {
  if (!reason_.empty()) status_ = Status::kGaveUp;
}

void Pilot::shift(const PlanarPose& new_from_old) {
  memory_.shift(new_from_old);
  const Vector2 position = progress_pose_.position();
  if ((new_from_old * position - position).norm() > kPilot.large_shift) rebuilt_at_ = -INFINITY;
}

void Pilot::recover(double time, const Vector2& position, std::string reason) {
  if ((position - std::exchange(recovered_at_, position)).norm() > kPilot.same_place) recoveries_ = 0;
  status_ = ++recoveries_ > kPilot.most_recoveries ? Status::kGaveUp : Status::kRecovering;
  reason_ = std::move(reason);
  recovering_until_ = time + kPilot.recovery_time + kPilot.recovery_time_per_try * recoveries_;
}

void Pilot::keep_route_fresh(double time, const Vector2& position) {
  if (time - rebuilt_at_ > kPilot.rebuilding_interval && memory_.take_removals()) {
    route_.replace_obstacles(memory_.near(position, 1e6));
    rebuilt_at_ = time;
  }
  const bool stale = route_.advance_to(position) || !has_way_;
  if (!stale || time - planned_at_ < kPilot.replanning_interval) return;
  const bool first = planned_at_ < 0;
  planned_at_ = time;
  has_way_ = route_.replan(position);
  if (has_way_ || status_ == Status::kRecovering) return;
  if (first && !Route(map_, route_.goal(), kPilot.stand_off).replan(position)) {
    status_ = Status::kGaveUp;
    reason_ = route_.crosses_unknown(position)
                  ? "The goal is out of reach: unknown space blocks the way, and the planner never enters "
                    "it. Map that space, or paint it free."
                  : "The goal is out of reach: the plan has no way to it that is wide enough for the robot.";
    return;
  }
  recover(time, position, "The goal is out of reach: obstacles that the plan lacks block every way to it.");
  // What blocked the way earlier may have gone, or been misplaced by drift. It is worth one more look.
  if (recoveries_ == kPilot.forgetting_recovery && forgettings_++ == 0)
    memory_.forget_beyond(position, kPilot.kept_reach);
}

void Pilot::watch_progress(double time, const PlanarPose& pose) {
  const bool moved = (pose.position() - progress_pose_.position()).norm() > kPilot.progress_distance;
  if (moved || time < progress_time_) moved_time_ = time;
  if (moved || time < progress_time_ ||
      std::abs(wrap_angle(pose.yaw - progress_pose_.yaw)) > kPilot.progress_turn) {
    progress_pose_ = pose;
    progress_time_ = time;
  }
  if (time - progress_time_ < kPilot.patience && time - moved_time_ < kPilot.turning_patience) return;
  progress_time_ = INFINITY;
  if ((pose.position() - route_.goal()).norm() < kPilot.stand_off + kPilot.arrived)
    status_ = Status::kArrived;
  else
    recover(time, pose.position(),
            "The robot is stuck: it found no safe motion along the path, even after backing off.");
}

BaseVelocity Pilot::control(double time, const PlanarPose& grid_from_foot) {
  const Vector2 position = grid_from_foot.position();
  if (!done() && (position - route_.goal()).norm() < 2 * kPilot.arrived &&
      std::abs(command_.forward) < kPilot.at_rest)
    status_ = Status::kArrived;
  if (status_ == Status::kRecovering && time >= recovering_until_) {
    status_ = Status::kDriving;
    has_way_ = false;
    progress_time_ = INFINITY;
  }
  if (!done()) keep_route_fresh(time, position);
  if (status_ == Status::kDriving && has_way_) {
    if ((position - route_.path().back()).norm() < kPilot.arrived)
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
