#include "plumbline/robot_model.hpp"

#include <algorithm>

namespace plumbline {

Pose Joint::parent_from_link(double position) const {
  if (kind == Kind::kFixed) return parent_from_joint;
  if (kind == Kind::kPrismatic) return parent_from_joint * Pose{Quaternion::Identity(), position * axis};
  return {parent_from_joint.rotation * rotation_exp(position * axis), parent_from_joint.translation};
}

BaseKind RobotModel::base_kind() const {
  return base.value_or(wheels ? BaseKind::kDifferential : BaseKind::kFixed);
}

double RobotModel::joint_position(int link, const JointVector& joints) const {
  const Joint& joint = links[link].joint;
  if (joint.leader >= 0) return joint.multiplier * joint_position(joint.leader, joints) + joint.offset;
  const auto place = std::ranges::find(chain, link) - chain.begin();
  if (place == std::ssize(chain)) return joint.held;
  return place < joints.size() ? joints[place] : 0;
}

Pose RobotModel::foot_from_head(const JointVector& joints) const {
  Pose link_from_head;
  for (int link = head; link >= 0; link = links[link].parent) {
    const Joint& joint = links[link].joint;
    const double position = joint.kind == Joint::Kind::kFixed ? 0 : joint_position(link, joints);
    link_from_head = joint.parent_from_link(position) * link_from_head;
  }
  return link_from_head;
}

std::vector<Pose> RobotModel::foot_from_links(const JointVector& joints) const {
  std::vector<Pose> poses;
  for (const Link& link : links) {
    const Pose parent_from_link = link.joint.parent_from_link(joint_position(poses.size(), joints));
    poses.push_back(link.parent < 0 ? parent_from_link : poses[link.parent] * parent_from_link);
  }
  return poses;
}

JointVector RobotModel::rest_joints() const {
  JointVector joints(chain.size());
  for (int i = 0; i < joints.size(); ++i)
    joints[i] = std::clamp(0.0, chain_joint(i).lower, chain_joint(i).upper);
  return joints;
}

std::optional<int> RobotModel::find_joint(const std::string& joint_name) const {
  for (int i = 0; i < std::ssize(chain); ++i) {
    if (chain_joint(i).name == joint_name) return i;
  }
  return std::nullopt;
}

}  // namespace plumbline
