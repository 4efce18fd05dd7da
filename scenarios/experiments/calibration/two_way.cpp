#include "calibration_setup.hpp"
#include "plumbline/error.hpp"

namespace plumbline {
namespace {

/// Calibration by turning the head about two axes.
class TwoWaySetup : public CalibrationSetup {
 public:
  TwoWaySetup() { use_floor_ = false; }

 private:
  void describe_motion(Schema& schema) override {
    schema.numbers("motion.yaw", yaw_, {-6.3, 6.3}, "rad", "The head's yaw at each stop.");
    schema.numbers("motion.pitch", pitch_, {-6.3, 6.3}, "rad", "Its pitch at each stop.");
    schema.number("motion.scale", scale_, {0, 10}, "", "Multiplies both lists. Joint limits still hold.");
    schema.text("motion.yaw_joint", yaw_joint_, "The URDF joint that turns the head.");
    schema.text("motion.pitch_joint", pitch_joint_, "The one that nods it.");
  }

  [[nodiscard]] Routine make_routine() const override {
    if (yaw_.size() != pitch_.size())
      throw InputError("'motion.yaw' and 'motion.pitch' differ in length. Give both a value for each stop.");
    std::vector<JointVector> poses(yaw_.size(), testbed_.robot.rest_joints());
    const auto fill = [&](int index, const std::vector<double>& angles) {
      const Joint& joint = testbed_.robot.chain_joint(index);
      for (size_t i = 0; i < poses.size(); ++i)
        poses[i][index] = std::clamp(scale_ * angles[i], joint.lower, joint.upper);
    };
    fill(joint_named(testbed_.robot, "motion.yaw_joint", yaw_joint_), yaw_);
    fill(joint_named(testbed_.robot, "motion.pitch_joint", pitch_joint_), pitch_);
    return Routine::of_joint_poses(poses);
  }

  std::vector<double> yaw_{0, 0.3, 0.6, 0.6, 0.6};
  std::vector<double> pitch_{0, 0, 0, 0.3, 0.6};
  double scale_ = 1;
  std::string yaw_joint_ = "head_yaw";
  std::string pitch_joint_ = "head_pitch";
};

}  // namespace

std::unique_ptr<Setup> make_two_way() { return std::make_unique<TwoWaySetup>(); }

}  // namespace plumbline
