#pragma once

#include "testbed.hpp"

namespace plumbline {

/// A joint that swings as mean + amplitude sin(2 pi frequency t).
struct Swing {
  std::string section;  ///< Of its keys.
  std::string joint;
  double mean = 0;
  double amplitude = 0;
  double frequency = 0;
  int index = -1;  ///< In the head's chain; -1 for a joint that stays still.
};

/// The swinging of a robot's neck and hips.
struct BodyMotion {
  std::vector<Swing> swings;

  void describe(Schema& schema);
  /// With `optional_joints`, a robot that lacks a joint simply does not swing it.
  void prepare(const Testbed& testbed, bool optional_joints = false);
  [[nodiscard]] JointVector targets(const RobotModel& robot, double time) const;
};

}  // namespace plumbline
