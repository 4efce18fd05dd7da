#include "robot_parts.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "link_tree.hpp"
#include "robot_summary.hpp"

namespace plumbline {
namespace {

int link_named(const Text& text, const std::string& name, const RobotModel& robot) {
  std::vector<std::string> names;
  for (const Link& link : robot.links) {
    if (link.name == name) return static_cast<int>(names.size());
    names.push_back(link.name);
  }
  text.fail(0, fmt::format("there is no link {}.{}", quote(name), suggest(name, names)));
}

/// The link that marks the foot, or -1. One with a prefix or a suffix yields to a plain base_footprint.
int find_foot(const Text& text, const std::string& wanted, const RobotModel& robot) {
  if (!wanted.empty()) return link_named(text, wanted, robot);
  int foot = -1;
  for (int i = 0; i < std::ssize(robot.links); ++i) {
    if (robot.links[i].name == "base_footprint") return i;
    if (foot < 0 && has_word(robot.links[i].name, {"footprint"})) foot = i;
  }
  return foot;
}

/// The last link from which all the wheels hang; the root if they are too few to stand on.
int carrier_of(const std::vector<Wheel>& wheels, const RobotModel& robot) {
  if (wheels.size() < 2) return 0;
  int carrier = wheels.front().link;
  for (const Wheel& wheel : wheels) {
    while (!hangs_from(robot, wheel.link, carrier)) carrier = robot.links[carrier].parent;
  }
  return carrier;
}

}  // namespace

void find_robot_parts(const Text& text, const UrdfNotes& notes, const RobotChoices& choices,
                      RobotModel& robot) {
  for (Link& link : robot.links) link.joint.held = std::clamp(0.0, link.joint.lower, link.joint.upper);
  const bool glides = remove_virtual_joints(notes, robot);

  int foot = find_foot(text, choices.foot_link, robot);
  const int ground = foot >= 0 ? foot : carrier_of(find_wheels(robot), robot);
  if (body_of(robot, ground) != 0) {
    move_root(body_of(robot, ground), robot);
    foot = find_foot(text, choices.foot_link, robot);
  }
  // From here on, up is the foot's z.
  Pose& placement = robot.links[0].joint.parent_from_joint;
  if (foot >= 0) placement = robot.foot_from_links({})[foot].inverse() * placement;

  std::vector<Wheel> wheels = find_wheels(robot);
  guess_radii(foot, wheels, robot);
  classify_base(wheels, notes, choices.base, glides ? BaseKind::kHolonomic : BaseKind::kFixed, robot);
  if (choices.base && robot.base != choices.base) {
    text.fail(0, fmt::format("a {} base needs a left and a right wheel on parallel axles that do not steer, "
                             "and the file has none. Add them, or make the base holonomic.",
                             name_of(*choices.base)));
  }
  place_foot(foot, wheels, robot);

  tie_mimics(text, notes.mimics, robot);
  robot.head = choices.head_link.empty() ? find_head(robot) : link_named(text, choices.head_link, robot);
  make_chain(text, choices.held, robot);
}

}  // namespace plumbline
