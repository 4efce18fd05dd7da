#pragma once

#include <set>
#include <string>
#include <vector>

#include "urdf_reader.hpp"

// The steps from a URDF's links to a robot with a foot, a base, a head and a chain.

namespace plumbline {

/// For a joint whose file gives no limit, or zero, as CAD exporters do.
inline constexpr double kUnstatedSpeed = 30;    ///< rad/s or m/s
inline constexpr double kUnstatedEffort = 100;  ///< N m or N

struct Mimic {
  std::string follower;
  std::string leader;
  double multiplier = 1;
  double offset = 0;  ///< rad or m
  size_t line = 0;
};

/// What a URDF says that its links cannot hold.
struct UrdfNotes {
  std::vector<Mimic> mimics;
  std::set<std::string> planar_joints;
  std::set<std::string> floating_joints;
  bool mentions_sideways_drive = false;  ///< Some name, mesh or plug-in speaks of mecanum or omni wheels.
};

/// A wheel that reaches the floor, measured in the frame in which the root is placed.
struct Wheel {
  int link = 0;
  Vector3 centre = Vector3::Zero();
  Vector3 axle = Vector3::UnitY();
  double radius = 0;     ///< m; 0 if it has no shape.
  bool swivels = false;  ///< A joint above it turns about the vertical.
};

/// Takes all the steps below.
void find_robot_parts(const Text& text, const UrdfNotes& notes, const RobotChoices& choices,
                      RobotModel& robot);

/// Removes the links and joints that only place the robot in a world. Says whether they let it drive.
bool remove_virtual_joints(const UrdfNotes& notes, RobotModel& robot);
std::vector<Wheel> find_wheels(const RobotModel& robot);
/// Gives a radius to the wheels without one, with a warning. `foot` is a link, or -1.
void guess_radii(int foot, std::vector<Wheel>& wheels, RobotModel& robot);
/// Fills `base`, `wheels` and `rollers`. `unwheeled` is the kind of a base whose wheels say nothing.
void classify_base(const std::vector<Wheel>& wheels, const UrdfNotes& notes, std::optional<BaseKind> wanted,
                   BaseKind unwheeled, RobotModel& robot);
/// Places the root in the foot frame. `foot` is a link, or -1.
void place_foot(int foot, const std::vector<Wheel>& wheels, RobotModel& robot);
int find_head(const RobotModel& robot);
void tie_mimics(const Text& text, const std::vector<Mimic>& mimics, RobotModel& robot);
/// Holds the given joints, and makes the chain of the others that move the head.
void make_chain(const Text& text, const std::vector<HeldJoint>& held, RobotModel& robot);

}  // namespace plumbline
