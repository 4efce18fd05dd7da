#include "link_tree.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <string>
#include <utility>

#include "io/text/text.hpp"

namespace plumbline {
namespace {

/// Appends a link and those that hang from it, but for the branch `except`. Gives its new index.
int copy_branch(const std::vector<Link>& from, int link, int except, int parent, std::vector<Link>& to) {
  const int index = static_cast<int>(to.size());
  to.push_back(from[link]);
  to.back().parent = parent;
  for (int child = link + 1; child < std::ssize(from); ++child) {
    if (from[child].parent == link && child != except) copy_branch(from, child, -1, index, to);
  }
  return index;
}

std::vector<Link> placed_branch(const RobotModel& robot, int root) {
  std::vector<Link> links;
  copy_branch(robot.links, root, -1, -1, links);
  links[0].joint = {.parent_from_joint = robot.foot_from_links({})[root]};
  return links;
}

}  // namespace

bool has_word(std::string_view name, std::initializer_list<std::string_view> words) {
  const auto at = [&](size_t i) { return i < name.size() ? static_cast<unsigned char>(name[i]) : 0; };
  for (size_t start = 0, end = 0; start < name.size(); start = end) {
    end = start + 1;
    if (std::isalpha(at(start)) == 0) continue;
    const auto starts_word = [&](size_t i) {
      return std::isupper(at(i)) != 0 && (std::islower(at(i - 1)) != 0 || std::islower(at(i + 1)) != 0);
    };
    while (std::isalpha(at(end)) != 0 && !starts_word(end)) ++end;
    if (std::ranges::find(words, lowercase(name.substr(start, end - start))) != words.end()) return true;
  }
  return false;
}

bool is_called(const Link& link, std::initializer_list<std::string_view> words) {
  return has_word(link.name, words) || has_word(link.joint.name, words);
}

bool is_called_caster(const Link& link) { return is_called(link, {"caster", "castor", "passive", "idler"}); }

bool turns_about_vertical(const Link& link, const Pose& pose) {
  return turns(link) && std::abs((pose.rotation * link.joint.axis).z()) > kParallel;
}

bool is_bare(const Link& link) {
  return link.collisions.empty() && link.visuals.empty() && link.collision_hulls.empty() &&
         link.visual_meshes.empty() && !link.lacks_mesh;
}

std::vector<int> moving_ancestry(const RobotModel& robot, int link) {
  std::vector<int> chain;
  for (; link >= 0; link = robot.links[link].parent) {
    if (moves(robot.links[link])) chain.push_back(link);
  }
  std::ranges::reverse(chain);
  return chain;
}

int body_of(const RobotModel& robot, int link) {
  while (link > 0 && !moves(robot.links[link])) link = robot.links[link].parent;
  return link;
}

bool hangs_from(const RobotModel& robot, int link, int ancestor) {
  while (link > ancestor) link = robot.links[link].parent;
  return link == ancestor;
}

std::vector<int> subtree(const RobotModel& robot, int link) {
  std::vector<int> members{link};
  for (int i = link + 1; i < std::ssize(robot.links); ++i) {
    if (std::ranges::binary_search(members, robot.links[i].parent)) members.push_back(i);
  }
  return members;
}

void move_root(int root, RobotModel& robot) {
  std::vector<Link> links = placed_branch(robot, root);
  for (int child = root, carrier = 0; child > 0; child = robot.links[child].parent) {
    Joint joint = robot.links[child].joint;
    const Pose joint_from_parent = std::exchange(joint.parent_from_joint, {}).inverse();
    if (moves(robot.links[child])) {
      joint.axis = -joint.axis;
      links.push_back({joint.name + "_pivot", carrier, joint});
      carrier = static_cast<int>(links.size()) - 1;
      joint = {};
    }
    joint.parent_from_joint = joint_from_parent;
    carrier = copy_branch(robot.links, robot.links[child].parent, child, carrier, links);
    links[carrier].joint = joint;
  }
  robot.links = std::move(links);
}

void keep_subtree(int root, RobotModel& robot) { robot.links = placed_branch(robot, root); }

}  // namespace plumbline
