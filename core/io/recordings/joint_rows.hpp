#pragma once

#include "recordings.hpp"

namespace plumbline {

struct JointLog {
  std::vector<StampedJoints> rows;
  std::vector<std::string> warnings;
};

/// Reads what read_joint_log does, and gives the positions of the chain's joints themselves.
JointLog read_joint_rows(const std::filesystem::path& path, const RobotModel& robot);

}  // namespace plumbline
