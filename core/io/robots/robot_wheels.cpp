#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "geometry/outline.hpp"
#include "geometry/rotation.hpp"
#include "link_tree.hpp"
#include "robot_parts.hpp"

namespace plumbline {
namespace {

constexpr double kEndlessRange = 5 * kPi;  ///< rad. Arms' joints turn twice at most.
constexpr double kSteepestAxle = 0.5;      ///< The sine of 30 degrees of camber.
constexpr double kLargestRadius = 0.4;     ///< m. What lies farther from a wheel's hub is no part of it.
constexpr double kSmallestRadius = 0.01;   ///< m
constexpr double kUsualRadius = 0.05;      ///< m, of an indoor robot's wheel: the last guess.
constexpr double kFloorGap = 0.03;         ///< m. Suspensions and careless files leave wheels this far up.
constexpr size_t kMostJointsToWheel = 4;   ///< A rocker, a bogie, steering and the axle.
constexpr double kRoundness = 0.9;  ///< An octagon's flats are at 0.92 of its corners, a square's at 0.71.
constexpr double kInfinity = std::numeric_limits<double>::infinity();

bool is_called_wheel(const Link& link) { return is_called(link, {"wheel", "tire", "tyre"}); }

bool spins(const Link& link) {
  const double range = link.joint.upper - link.joint.lower;
  return link.joint.kind == Joint::Kind::kContinuous ||
         (turns(link) && (range > kEndlessRange || (is_called_wheel(link) && (range == 0 || range > kPi))));
}

/// Takes the radius, and the place along the axle, from round collision shapes, else hulls, else visuals.
void measure(const RobotModel& robot, const std::vector<Pose>& poses, Wheel& wheel) {
  const Vector3 hub = wheel.centre;
  const std::vector<int> parts = subtree(robot, wheel.link);
  double first = kInfinity;
  double last = -kInfinity;
  const auto include = [&](const Vector3& point, double radius) {
    wheel.radius = std::max(wheel.radius, (point - hub).cross(wheel.axle).norm() + radius);
    first = std::min(first, (point - hub).dot(wheel.axle));
    last = std::max(last, (point - hub).dot(wheel.axle));
  };
  const auto include_round = [&](std::vector<Shape> Link::*shapes) {
    for (const int part : parts) {
      for (const Shape& shape : robot.links[part].*shapes) {
        if (shape.kind != Shape::Kind::kBox)
          include(poses[part] * shape.link_from_shape.translation, shape.size.x() / 2);
      }
    }
  };
  include_round(&Link::collisions);
  if (wheel.radius == 0) {
    const Vector3 down = wheel.axle.cross(wheel.axle.cross(Vector3::UnitZ())).normalized();
    double depth = 0;
    for (const int part : parts) {
      for (const Hull& hull : robot.links[part].collision_hulls) {
        for (const Vector3& corner : hull) {
          include(poses[part] * corner, 0);
          depth = std::max(depth, (poses[part] * corner - hub).dot(down));
        }
      }
    }
    if (depth < kRoundness * wheel.radius) {  // A box around the wheel: it tells only where the floor is.
      wheel.radius = depth;
      first = last = 0;
    }
  }
  if (wheel.radius == 0) include_round(&Link::visuals);
  if (wheel.radius > 0) wheel.centre += (first + last) / 2 * wheel.axle;
}

/// The links that could be wheels: those that spin about a level axle, or else the fixed ones so named.
std::vector<Wheel> candidates(const RobotModel& robot, const std::vector<Pose>& poses, bool fixed) {
  std::vector<Wheel> wheels;
  for (int i = 1; i < std::ssize(robot.links); ++i) {
    const Link& link = robot.links[i];
    if (fixed ? moves(link) || !is_called_wheel(link) || body_of(robot, i) != 0 : !spins(link)) continue;
    Wheel wheel{i, poses[i].translation,
                fixed ? Vector3(Vector3::UnitY()) : poses[i].rotation * link.joint.axis};
    const std::vector<int> above = moving_ancestry(robot, i);
    const auto is_foreign = [&](int part) {
      const Link& other = robot.links[part];
      return (poses[part].translation - wheel.centre).norm() > kLargestRadius ||
             (moves(other) && (fixed || !spins(other))) || (fixed && part != i && is_called_wheel(other));
    };
    if (std::abs(wheel.axle.z()) > kSteepestAxle || std::ranges::any_of(subtree(robot, i), is_foreign) ||
        (above.size() > kMostJointsToWheel && !is_called_wheel(link)) ||
        std::ranges::any_of(wheels, [&](const Wheel& outer) { return hangs_from(robot, i, outer.link); })) {
      continue;
    }
    wheel.swivels =
        std::ranges::any_of(above, [&](int j) { return turns_about_vertical(robot.links[j], poses[j]); });
    measure(robot, poses, wheel);
    wheels.push_back(wheel);
  }
  return wheels;
}

/// Keeps the wheels that reach as low as any other, and as the body.
void keep_grounded(const RobotModel& robot, const std::vector<Pose>& poses, std::vector<Wheel>& wheels) {
  double floor = kInfinity;
  for (const Wheel& wheel : wheels) floor = std::min(floor, wheel.centre.z() - wheel.radius);
  for (int i = 0; i < std::ssize(robot.links); ++i) {
    if (body_of(robot, i) == 0 && !is_bare(robot.links[i])) {
      // A coarse shape may dip below the floor, so only the links' origins count, and loosely.
      floor = std::min(floor, poses[i].translation.z() + 2 * kFloorGap);
    }
  }
  std::erase_if(wheels, [&](const Wheel& wheel) {
    return wheel.centre.z() - (wheel.radius > 0 ? wheel.radius : kLargestRadius / 2) > floor + kFloorGap;
  });
}

}  // namespace

std::vector<Wheel> find_wheels(const RobotModel& robot) {
  const std::vector<Pose> poses = robot.foot_from_links({});
  std::vector<Wheel> wheels = candidates(robot, poses, false);
  keep_grounded(robot, poses, wheels);
  if (std::ranges::count_if(
          wheels, [&](const Wheel& wheel) { return !is_called_caster(robot.links[wheel.link]); }) < 2) {
    for (const Wheel& wheel : candidates(robot, poses, true)) wheels.push_back(wheel);
    keep_grounded(robot, poses, wheels);
  }
  if (wheels.size() < 2) wheels.clear();
  return wheels;
}

void guess_radii(int foot, std::vector<Wheel>& wheels, RobotModel& robot) {
  const std::vector<Pose> poses = robot.foot_from_links({});
  double lowest_axle = kInfinity;
  std::vector<double> floors;  // The likeliest first.
  for (const Wheel& wheel : wheels) {
    lowest_axle = std::min(lowest_axle, wheel.centre.z());
    if (wheel.radius > 0) floors.push_back(wheel.centre.z() - wheel.radius);
  }
  if (foot >= 0) floors.push_back(0);
  for (int i = 0; i < std::ssize(robot.links); ++i) {
    if (const auto lowest =
            is_called_caster(robot.links[i]) ? lowest_point(robot.links[i], poses[i]) : std::nullopt)
      floors.push_back(*lowest);
  }
  floors.push_back(0);
  const auto fitting = std::ranges::find_if(floors, [&](double height) {
    return lowest_axle - height >= kSmallestRadius && lowest_axle - height <= kLargestRadius;
  });
  const double floor = fitting == floors.end() ? lowest_axle - kUsualRadius : *fitting;
  bool warned = false;
  for (Wheel& wheel : wheels) {
    if (wheel.radius > 0) continue;
    wheel.radius = wheel.centre.z() - floor;
    if (warned || is_called_caster(robot.links[wheel.link])) continue;
    warned = true;
    robot.warnings.push_back(fmt::format(
        "The radius of the wheel {}, {:.3f} m, is a guess, since it has no round shape or readable mesh. If "
        "that "
        "is wrong, so are the floor's height and the odometry: give each wheel a collision cylinder.",
        quote(robot.links[wheel.link].name), wheel.radius));
  }
}

}  // namespace plumbline
