#include "navigator.hpp"

#include <array>
#include <utility>

#include <fmt/format.h>

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

/// The robot first stands: to average its start, then to align twice while it looks about. By then the
/// joints' lag is known too.
struct NavigatorTuning {
  /// s over which the start is averaged.
  double averaging = 0.15;
  /// s. The first at once, and the second when the head has swept the room.
  std::array<double, 2> standing_alignments{0.25, 1.9};
  /// s before it drives.
  double standing = 2;
  /// m. Only the map seen over this last stretch is aligned, since older parts have drifted.
  double fresh_travel = 0.8;
  /// m above the floor. Lower points may be the floor itself.
  double lowest_wall = 0.25;
  /// m. Higher points may be lintels or the ceiling, which the plan lacks.
  double highest_wall = 2;
  /// s. Rounding must not delay the control by a tick.
  double clock_slack = 1e-6;
};
constexpr NavigatorTuning kNavigator;

}  // namespace

Navigator::Navigator(const NavigationMap& map, const BaseLimits& limits, const AnchorOptions& anchors,
                     const PlanarPose& rough_start, const Vector2& goal)
    : map_(map),
      grid_from_start_(map.plan.map_from_grid.inverse() * rough_start),
      anchoring_(map.walls, anchors),
      pilot_(map, limits, map.plan.map_from_grid.inverse() * goal) {
  anchoring_.begin(grid_from_start_, {});
}

Pose Navigator::grid_from_map() const {
  return to_pose(anchoring_.grid_from_level()) *
         Pose{level_from_map_, {0, 0, -(level_from_map_ * foot_in_map_).z()}};
}

BaseVelocity Navigator::update(double time, const Pose& map_from_foot, const FloorPlane& floor) {
  if (!started_at_) {
    started_at_ = time;
    level_from_map_ = smallest_rotation(floor.normal, Vector3::UnitZ());
  }
  time_ = time;
  foot_in_map_ = map_from_foot.translation;
  level_from_foot_ = to_planar(Pose{level_from_map_} * map_from_foot);
  if (time - *started_at_ < kNavigator.averaging) {
    mean_start_ = interpolate(mean_start_, level_from_foot_, 1.0 / ++start_samples_);
    anchoring_.begin(grid_from_start_, mean_start_);
  }
  const double travelled_before = anchoring_.travelled();
  anchoring_.move(level_from_foot_.position());
  const double travelled = anchoring_.travelled();
  if (travelled > travelled_before && anchoring_.unsure()) {
    unsure_travel_ += travelled - travelled_before;
    most_doubt_ = std::max(most_doubt_, anchoring_.doubt());
  }
  if (trail_.empty() || trail_.back().travelled < travelled)
    trail_.push_back({time, travelled, level_from_foot_.position()});
  while (trail_.front().travelled < travelled - kNavigator.fresh_travel) trail_.pop_front();
  if (time - *started_at_ >= kNavigator.standing &&
      time - controlled_at_ > DynamicWindow::kPeriod - kNavigator.clock_slack) {
    controlled_at_ = time;
    command_ = pilot_.control(time, grid_from_foot());
  }
  return command_;
}

void Navigator::add_depth(const Pose& map_from_device, std::span<const Vector3> points_in_device) {
  if (standing_alignments_ > 0) pilot_.see(grid_from_map() * map_from_device, points_in_device);
}

std::optional<double> Navigator::wants_map_since() const {
  if (!started_at_) return std::nullopt;
  const bool standing = standing_alignments_ < std::ssize(kNavigator.standing_alignments) &&
                        time_ - *started_at_ >= kNavigator.standing_alignments[standing_alignments_];
  return standing || anchoring_.due() ? std::optional(trail_.front().time) : std::nullopt;
}

void Navigator::align(std::span<const Vector3> points_in_map) {
  ++standing_alignments_;
  const double floor_height = (level_from_map_ * foot_in_map_).z();
  std::vector<Vector2> walls;
  for (const Vector3& point_in_map : points_in_map) {
    const Vector3 point = level_from_map_ * point_in_map;
    if (point.z() > floor_height + kNavigator.lowest_wall &&
        point.z() < floor_height + kNavigator.highest_wall)
      walls.emplace_back(point.head<2>());
  }
  const PlanarPose before = anchoring_.grid_from_level();
  const Anchoring::Result result = anchoring_.align(walls, trail_.front().foot_in_level);
  if (!result.saw_enough) return;
  pilot_.shift(anchoring_.grid_from_level() * before.inverse());
  const std::string place = fmt::format("Near ({:.1f}, {:.1f})", plan_from_foot().x, plan_from_foot().y);
  if (result.relocated) {
    warnings_.push_back(fmt::format(
        "{} the robot saw through the plan's walls, and found itself {:.2f} m from where it had believed. "
        "Its path up to there is wrong.",
        place, (grid_from_foot().position() - before * level_from_foot_.position()).norm()));
  }
  if (!std::exchange(disagreeing_, result.disagrees) && disagreeing_) {
    warnings_.push_back(fmt::format(
        "{} the plan and the world disagree, so {}.", place,
        result.anchored ? "the anchor rests on the few walls that match" : "no anchor was placed"));
  }
}

std::vector<std::string> Navigator::warnings() const {
  std::vector<std::string> warnings = warnings_;
  if (unsure_travel_ > 0) {
    warnings.push_back(fmt::format(
        "For {:.1f} m of the trip the plan did not determine the robot's position, which may have "
        "been {:.1f} m off. Start in view of a corner that the plan has, or add what stands there "
        "to the plan.",
        unsure_travel_, most_doubt_));
  }
  if (pilot_.done() && anchoring_.unsure()) {
    warnings.push_back(
        fmt::format("At the end the plan does not determine the robot's position, which may be {:.1f} m off.",
                    anchoring_.doubt()));
  }
  return warnings;
}

}  // namespace plumbline
