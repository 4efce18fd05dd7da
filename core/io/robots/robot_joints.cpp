#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "link_tree.hpp"
#include "robot_parts.hpp"

namespace plumbline {
namespace {

/// m. A slide between bare links that is longer than a gantry's stands for driving.
constexpr double kVirtualTravel = 4;

std::map<std::string, int> links_by_joint(const RobotModel& robot) {
  std::map<std::string, int> links;
  for (int i = 1; i < std::ssize(robot.links); ++i) links.emplace(robot.links[i].joint.name, i);
  return links;
}

bool rolls(const RobotModel& robot, int link) {
  return std::ranges::find(robot.rollers, link, &Roller::link) != robot.rollers.end();
}

/// Whether these joints are two level slides and a turn about the vertical that no real part makes.
bool is_dummy_chain(const RobotModel& robot, const std::vector<Pose>& poses, const std::vector<int>& chain) {
  if (chain.size() != 3) return false;
  int slides = 0;
  int pivots = 0;
  for (const int index : chain) {
    const Link& link = robot.links[index];
    const bool is_dummy =
        is_called(link, {"virtual", "dummy", "fake", "odom", "world"}) ||
        (link.joint.upper - link.joint.lower >= kVirtualTravel && (is_bare(link) || index == chain.back())) ||
        link.joint.upper - link.joint.lower >= 10 * kVirtualTravel ||
        (is_bare(link) && is_called(link, {"base"}));
    const bool is_level = std::abs((poses[index].rotation * link.joint.axis).z()) < 1 - kParallel;
    if (!turns(link) && is_level && is_dummy) ++slides;
    if (turns_about_vertical(link, poses[index])) ++pivots;
  }
  return slides == 2 && pivots == 1;
}

/// Keeps a leader within the positions that its follower can follow, if there are any.
void narrow_leader(const Joint& follower, Joint& leader) {
  if (follower.kind == Joint::Kind::kContinuous || follower.multiplier == 0) return;
  const double first = (follower.lower - follower.offset) / follower.multiplier;
  const double second = (follower.upper - follower.offset) / follower.multiplier;
  const double lower = std::max(leader.lower, std::min(first, second));
  const double upper = std::min(leader.upper, std::max(first, second));
  if (lower >= upper) return;
  leader.lower = lower;
  leader.upper = upper;
}

/// Gives the link whose joint it held.
int hold(const Text& text, const HeldJoint& held, RobotModel& robot) {
  std::vector<std::string> names;
  for (int i = 0; i < std::ssize(robot.links); ++i) {
    if (!moves(robot.links[i])) continue;
    Joint& joint = robot.links[i].joint;
    names.push_back(joint.name);
    if (joint.name != held.name) continue;
    if (joint.leader >= 0) {
      text.fail(0, fmt::format("the joint {} mimics {}. Hold that one instead.", quote(held.name),
                               quote(robot.links[joint.leader].joint.name)));
    }
    if (rolls(robot, i))
      text.fail(0, fmt::format("the joint {} is a wheel's. Make the base fixed instead of holding it.",
                               quote(held.name)));
    const bool within = held.position >= joint.lower && held.position <= joint.upper;
    if (!std::isfinite(held.position) || (!within && joint.kind != Joint::Kind::kContinuous)) {
      text.fail(0, fmt::format("the joint {} cannot be held at {}. Give a position from {} to {} {}.",
                               quote(held.name), held.position, joint.lower, joint.upper,
                               turns(robot.links[i]) ? "rad" : "m"));
    }
    joint.held = held.position;
    return i;
  }
  text.fail(
      0, fmt::format("there is no moving joint {} to hold.{}", quote(held.name), suggest(held.name, names)));
}

}  // namespace

bool remove_virtual_joints(const UrdfNotes& notes, RobotModel& robot) {
  const std::vector<Pose> poses = robot.foot_from_links({});
  for (int i = 1; i < std::ssize(robot.links); ++i) {
    const std::string& name = robot.links[i].joint.name;
    const std::vector<int> chain = moving_ancestry(robot, i);
    const bool glides =
        chain.empty() ? notes.planar_joints.contains(name) : is_dummy_chain(robot, poses, chain);
    if (!glides && !(chain.empty() && notes.floating_joints.contains(name))) continue;
    // Such a joint may also carry a loose object; the robot's own has every other joint above or below it.
    bool carries_robot = true;
    for (int other = 1; other < std::ssize(robot.links); ++other) {
      if (moves(robot.links[other]) && !hangs_from(robot, other, i) && !hangs_from(robot, i, other))
        carries_robot = false;
    }
    if (!carries_robot) continue;
    keep_subtree(i, robot);
    return glides;
  }
  return false;
}

void tie_mimics(const Text& text, const std::vector<Mimic>& mimics, RobotModel& robot) {
  const auto links = links_by_joint(robot);
  for (const Mimic& mimic : mimics) {
    const auto follower = links.find(mimic.follower);
    if (follower == links.end() || !moves(robot.links[follower->second]) || rolls(robot, follower->second))
      continue;
    Mimic whole = mimic;
    for (size_t steps = 0;; ++steps) {
      const auto next = std::ranges::find(mimics, whole.leader, &Mimic::follower);
      if (next == mimics.end()) break;
      if (steps > mimics.size()) {
        text.fail(mimic.line,
                  fmt::format("the joint {} follows a circle of mimics. Remove one <mimic> from it.",
                              quote(mimic.follower)));
      }
      whole.offset += whole.multiplier * next->offset;
      whole.multiplier *= next->multiplier;
      whole.leader = next->leader;
    }
    Joint& joint = robot.links[follower->second].joint;
    const auto leader = links.find(whole.leader);
    if (leader == links.end()) {
      robot.warnings.push_back(fmt::format("The joint {} mimics {}, which is not a joint, so it is free.",
                                           quote(mimic.follower), quote(whole.leader)));
      continue;
    }
    joint.leader = leader->second;
    joint.multiplier = whole.multiplier;
    joint.offset = whole.offset;
  }
}

void make_chain(const Text& text, const std::vector<HeldJoint>& held, RobotModel& robot) {
  std::set<int> free;
  for (const int link : moving_ancestry(robot, robot.head)) {
    const Joint& joint = robot.links[link].joint;
    if (joint.leader < 0) {
      free.insert(link);
    } else if (moves(robot.links[joint.leader])) {
      narrow_leader(joint, robot.links[joint.leader].joint);
      free.insert(joint.leader);
    }
  }
  for (const HeldJoint& joint : held) free.erase(hold(text, joint, robot));
  if (free.size() > kMaxChainJoints) {
    text.fail(0, fmt::format(
                     "{} joints move the link {}, more than the limit of {}. Fix some of them, or hold them.",
                     free.size(), quote(robot.links[robot.head].name), kMaxChainJoints));
  }
  robot.chain.assign(free.begin(), free.end());
}

}  // namespace plumbline
