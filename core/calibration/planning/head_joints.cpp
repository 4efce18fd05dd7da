#include "head_joints.hpp"

#include <algorithm>

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

/// rad. Small enough for a derivative, and far above rounding.
constexpr double kProbe = 1e-4;
/// rad of the head for each rad of the joint. Below it, mimics have cancelled the turn.
constexpr double kLeastGain = 0.1;
/// The sine of the least angle between the axes of pan and tilt: 30 degrees.
constexpr double kDistinctAxes = 0.5;

}  // namespace

Vector3 head_turn_axis(const RobotModel& robot, const JointVector& joints, int place) {
  if (robot.chain_joint(place).upper <= robot.chain_joint(place).lower) return Vector3::Zero();
  JointVector moved = joints;
  moved[place] += kProbe;
  const Vector3 axis =
      rotation_log(robot.foot_from_head(moved).rotation * robot.foot_from_head(joints).rotation.conjugate()) /
      kProbe;
  return axis.norm() < kLeastGain ? Vector3::Zero() : axis;
}

HeadJoints find_head_joints(const RobotModel& robot) {
  const int count = static_cast<int>(robot.chain.size());
  std::vector<Vector3> axes(count);
  for (int i = 0; i < count; ++i) axes[i] = head_turn_axis(robot, robot.rest_joints(), i).normalized();
  const auto nearest_about = [&](Eigen::Index wanted, int below) -> std::optional<int> {
    for (int i = below - 1; i >= 0; --i) {
      Eigen::Index largest = 0;
      if (axes[i].cwiseAbs().maxCoeff(&largest) > 0 && largest == wanted) return i;
    }
    return std::nullopt;
  };
  HeadJoints found{nearest_about(2, count), nearest_about(1, count)};
  if (!found.tilt) found.tilt = nearest_about(0, count);
  // An arm may rest with no axis upright. Any second axis then serves as well.
  for (int i = count - 1; i >= 0 && found.tilt && !found.pan && !robot.drives(); --i) {
    if (axes[i].cross(axes[*found.tilt]).norm() > kDistinctAxes) found.pan = i;
  }
  if (!robot.drives()) return found;
  const int neck = std::min(found.pan.value_or(count), found.tilt.value_or(count));
  found.lean_pitch = nearest_about(1, neck);
  found.lean_roll = nearest_about(0, neck);
  return found;
}

}  // namespace plumbline
