#include "layout_choice.hpp"

namespace plumbline {

PosePair read_pose_pair(const PoseSource& robot, const PoseSource& device) {
  return {.robot = converted(read_poses(robot.path, robot.options), robot.conventions),
          .device = converted(read_poses(device.path, device.options), device.conventions)};
}

}  // namespace plumbline
