#pragma once

#include <initializer_list>
#include <optional>
#include <string_view>
#include <vector>

#include "plumbline/robot_model.hpp"

namespace plumbline {

/// The cosine of 8 degrees: directions nearer than that are parallel, whatever a file rounded or cambered.
inline constexpr double kParallel = 0.99;

/// Whether a name has one of these lower-case words. Case, digits and punctuation part its words.
bool has_word(std::string_view name, std::initializer_list<std::string_view> words);
/// The same, for a link's name or its joint's.
bool is_called(const Link& link, std::initializer_list<std::string_view> words);
bool is_called_caster(const Link& link);

inline bool moves(const Link& link) { return link.joint.kind != Joint::Kind::kFixed; }
inline bool turns(const Link& link) { return moves(link) && link.joint.kind != Joint::Kind::kPrismatic; }
/// Whether its joint turns about the vertical, with the link at this pose.
bool turns_about_vertical(const Link& link, const Pose& pose);
/// Whether it has no shape, not even a missing one.
bool is_bare(const Link& link);

/// The links from the root to this one whose joints move.
std::vector<int> moving_ancestry(const RobotModel& robot, int link);
/// The first link of the rigid body that this one belongs to.
int body_of(const RobotModel& robot, int link);
/// Whether `link` is `ancestor` or hangs from it.
bool hangs_from(const RobotModel& robot, int link, int ancestor);
/// A link and all that hang from it.
std::vector<int> subtree(const RobotModel& robot, int link);

/// Makes a link the root, and leaves every link where it was. A reversed joint keeps its name, sign and
/// limits, and gains a bare link JOINT_pivot, so that the file's links keep their frames.
void move_root(int root, RobotModel& robot);
/// Makes a link the root, and drops all that do not hang from it.
void keep_subtree(int root, RobotModel& robot);

}  // namespace plumbline
