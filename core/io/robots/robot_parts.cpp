#include <fmt/format.h>

#include <algorithm>

#include "urdf_reader.hpp"

namespace plumbline {
namespace {

/// The links from the root to this one whose joints move.
std::vector<int> moving_ancestry(const RobotModel& robot, int link) {
  std::vector<int> chain;
  for (; link >= 0; link = robot.links[link].parent) {
    if (robot.links[link].joint.kind != Joint::Kind::kFixed) chain.insert(chain.begin(), link);
  }
  return chain;
}

double shape_radius(const Link& link) {
  const auto& shapes = link.collisions.empty() ? link.visuals : link.collisions;
  return shapes.empty() ? 0 : shapes.front().size.x() / 2;
}

/// Drive wheels are a left and a right continuous joint on the base that turn about its y axis.
std::optional<DriveWheels> find_wheels(const RobotModel& robot, const std::vector<Pose>& root_from_link) {
  std::vector<int> candidates;
  for (int i = 0; i < std::ssize(robot.links); ++i) {
    const Joint& joint = robot.links[i].joint;
    if (joint.kind == Joint::Kind::kContinuous && moving_ancestry(robot, i).size() == 1 &&
        std::abs((root_from_link[i].rotation * joint.axis).y()) > 0.99) {
      candidates.push_back(i);
    }
  }
  if (candidates.size() < 2) return std::nullopt;
  const auto [right, left] =
      std::ranges::minmax(candidates, {}, [&](int i) { return root_from_link[i].translation.y(); });
  const Vector3 axle = root_from_link[left].translation - root_from_link[right].translation;
  const double radius = shape_radius(robot.links[left]) > 0 ? shape_radius(robot.links[left])
                                                            : root_from_link[left].translation.z();
  if (axle.y() < 0.01 || std::abs(axle.x()) > 0.01 || radius <= 0) return std::nullopt;
  return DriveWheels{left, right, radius, axle.y()};
}

Pose find_foot(const RobotModel& robot, const std::vector<Pose>& root_from_link) {
  for (int i = 0; i < std::ssize(robot.links); ++i) {
    if (robot.links[i].name == "base_footprint" && moving_ancestry(robot, i).empty())
      return root_from_link[i];
  }
  if (!robot.wheels) return {};
  const Vector3 middle =
      (root_from_link[robot.wheels->left].translation + root_from_link[robot.wheels->right].translation) / 2;
  return {Quaternion::Identity(), middle - robot.wheels->radius * Vector3::UnitZ()};
}

int find_head(const Text& text, const std::string& wanted, const RobotModel& robot,
              const std::vector<Pose>& root_from_link) {
  std::vector<std::string> names;
  for (const Link& link : robot.links) {
    if (wanted.empty() ? lowercase(link.name) == "head" : link.name == wanted)
      return static_cast<int>(names.size());
    names.push_back(link.name);
  }
  if (!wanted.empty())
    text.fail(0, fmt::format("there is no link {}.{}", quote(wanted), suggest(wanted, names)));
  const auto reach = [&](int link) {
    const auto chain = moving_ancestry(robot, link);
    const bool rolls =
        robot.wheels && !chain.empty() && robot.links[chain.back()].joint.kind == Joint::Kind::kContinuous &&
        root_from_link[link].translation.z() < root_from_link[robot.wheels->left].translation.z() + 0.01;
    return std::pair(rolls ? -1 : std::ssize(chain), root_from_link[link].translation.z());
  };
  int head = 0;
  for (int link = 1; link < std::ssize(robot.links); ++link) head = reach(link) >= reach(head) ? link : head;
  return head;
}

}  // namespace

void find_robot_parts(const Text& text, const std::string& head_link, RobotModel& robot) {
  const std::vector<Pose> root_from_link = robot.foot_from_links(JointVector());
  robot.wheels = find_wheels(robot, root_from_link);
  robot.head = find_head(text, head_link, robot, root_from_link);
  robot.chain = moving_ancestry(robot, robot.head);
  if (robot.chain.size() > kMaxChainJoints) {
    text.fail(0, fmt::format("{} joints move the link {}, more than the limit of {}. Fix some of them.",
                             robot.chain.size(), quote(robot.links[robot.head].name), kMaxChainJoints));
  }
  robot.links[0].joint.parent_from_joint = find_foot(robot, root_from_link).inverse();
}

}  // namespace plumbline
