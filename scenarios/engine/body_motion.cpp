#include "body_motion.hpp"

#include "geometry/rotation.hpp"

namespace plumbline {

void BodyMotion::describe(Schema& schema) {
  for (Swing& swing : swings) {
    schema.text(swing.section + ".joint", swing.joint,
                "The URDF joint that follows mean + amplitude sin(2 pi frequency t).");
    schema.number(swing.section + ".mean", swing.mean, {-3.2, 3.2}, "rad", "Centre of the swing.");
    schema.number(swing.section + ".amplitude", swing.amplitude, {0, 3.2}, "rad", "Half the swing's range.");
    schema.number(swing.section + ".frequency", swing.frequency, {0, 5}, "Hz", "Swings each second.");
  }
}

void BodyMotion::prepare(const Testbed& testbed, bool optional_joints) {
  for (Swing& swing : swings) {
    if ((swing.mean == 0 && swing.amplitude == 0) ||
        (optional_joints && !testbed.robot.find_joint(swing.joint)))
      continue;
    swing.index = joint_named(testbed.robot, swing.section + ".joint", swing.joint);
  }
}

JointVector BodyMotion::targets(const RobotModel& robot, double time) const {
  JointVector joints = robot.rest_joints();
  for (const Swing& swing : swings) {
    if (swing.index < 0) continue;
    const Joint& joint = robot.chain_joint(swing.index);
    joints[swing.index] = std::clamp(
        swing.mean + swing.amplitude * std::sin(2 * kPi * swing.frequency * time), joint.lower, joint.upper);
  }
  return joints;
}

}  // namespace plumbline
