#pragma once

#include "messages.hpp"
#include "plumbline/files.hpp"

// Poses and joints from a SOURCE in a bag: BAG, BAG:/topic or BAG:/tf:PARENT.CHILD.
// What is read comes in the order of time, with the bag's own warnings among its warnings.

namespace plumbline {

struct BagSource {
  std::filesystem::path path;
  std::string part;  ///< What follows the colon; empty for a bare BAG.
};

/// Nothing if the source is not in a bag. A file that has the whole source as its name comes first.
std::optional<BagSource> parse_bag_source(const std::string& source);
bool is_bag_source(const std::string& source);

PoseLog read_bag_poses(const std::string& source);
/// `topic` is what follows "BAG:", so it may name frames too. If it is empty, the bag must have one choice.
PoseLog poses_of(Bag& bag, const std::string& topic);

/// Gives foot_from_head.
PoseLog read_bag_joints(const std::string& source, const RobotModel& robot);
/// `positions`, if given, gets the joints of each pose.
PoseLog joints_of(Bag& bag, const std::string& topic, const RobotModel& robot,
                  std::vector<JointVector>* positions = nullptr);

}  // namespace plumbline
