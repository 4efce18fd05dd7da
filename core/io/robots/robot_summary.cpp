#include "robot_summary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <vector>

#include "io/text/text.hpp"

namespace plumbline {
namespace {

std::string describe_wheels(const RobotModel& robot) {
  std::vector<std::string> driven;
  double radius = 0;
  for (const Roller& roller : robot.rollers) {
    if (roller.kind == Roller::Kind::kCaster) continue;
    driven.push_back(quote(robot.links[roller.link].name));
    radius = roller.radius;
  }
  if (driven.empty()) return robot.base_kind() == BaseKind::kHolonomic ? ", moved by a planar motor" : "";
  std::string text = fmt::format(", on {} (radius {:.3f} m", fmt::join(driven, ", "), radius);
  text += robot.wheels ? fmt::format(", track {:.3f} m)", robot.wheels->track) : ")";
  if (const size_t casters = robot.rollers.size() - driven.size(); casters > 0)
    text += fmt::format(" and {} caster{}", casters, casters == 1 ? "" : "s");
  return text;
}

}  // namespace

std::string name_of(BaseKind kind) {
  if (kind == BaseKind::kDifferential) return "differential";
  if (kind == BaseKind::kSkid) return "skid";
  return kind == BaseKind::kHolonomic ? "holonomic" : "fixed";
}

double head_height(const RobotModel& robot) { return robot.foot_from_head({}).translation.z(); }

std::string describe_choices(const RobotModel& robot) {
  std::vector<std::string> joints;
  joints.reserve(robot.chain.size());
  for (const int link : robot.chain) joints.push_back(quote(robot.links[link].joint.name));
  const std::string foot = !robot.foot_link.empty() ? quote(robot.foot_link)
                           : robot.rollers.empty()  ? "on the floor under " + quote(robot.links[0].name)
                                                    : "on the floor amid the wheels";
  return fmt::format(
      "Head: {}, {:.3f} m up, {}.\nBase: {}{}. Foot: {}.", quote(robot.links[robot.head].name),
      head_height(robot),
      joints.empty() ? "moved by no joint" : fmt::format("moved by {}", fmt::join(joints, ", ")),
      name_of(robot.base_kind()), describe_wheels(robot), foot);
}

}  // namespace plumbline
