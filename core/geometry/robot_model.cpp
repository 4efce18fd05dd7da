#include "plumbline/robot_model.hpp"

#include <algorithm>

namespace plumbline {

Pose Joint::parent_from_link(double position) const {
  if (kind == Kind::kFixed) return parent_from_joint;
  if (kind == Kind::kPrismatic) return parent_from_joint * Pose{Quaternion::Identity(), position * axis};
  return {parent_from_joint.rotation * rotation_exp(position * axis), parent_from_joint.translation};
}

Pose RobotModel::foot_from_head(const JointVector& joints) const {
  Pose link_from_head;
  Eigen::Index next = joints.size();
  for (int link = head; link >= 0; link = links[link].parent) {
    const Joint& joint = links[link].joint;
    link_from_head =
        joint.parent_from_link(joint.kind == Joint::Kind::kFixed ? 0 : joints[--next]) * link_from_head;
  }
  return link_from_head;
}

std::vector<Pose> RobotModel::foot_from_links(const JointVector& joints) const {
  std::vector<double> positions(links.size(), 0.0);
  for (size_t i = 0; i < chain.size(); ++i) positions[chain[i]] = joints[i];
  std::vector<Pose> poses;
  for (const Link& link : links) {
    const Pose parent_from_link = link.joint.parent_from_link(positions[poses.size()]);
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
