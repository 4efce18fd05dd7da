#pragma once

#include <string>

#include "plumbline/pose.hpp"

namespace plumbline {

/// What ROS calls the two ends of the mount.
struct MountFrames {
  std::string head = "head";
  std::string device = "device";
};

/// The recordings' names, where they have any and these differ; else the usual ones.
MountFrames mount_frames(const std::string& head, const std::string& device);
/// A command for ROS 2 and a joint for a URDF. The names stay text in both.
std::string mount_lines(const Pose& head_from_device, const MountFrames& frames);

}  // namespace plumbline
