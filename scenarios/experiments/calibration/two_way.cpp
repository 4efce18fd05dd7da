#include "calibration_setup.hpp"
#include "engine/clipping.hpp"
#include "engine/robot_choices.hpp"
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
    schema.number("motion.scale", scale_, {0, 10}, "", "Multiplies every position. Joint limits still hold.");
    schema.text("motion.yaw_joint", yaw_joint_, "The URDF joint that turns the head.");
    schema.text("motion.pitch_joint", pitch_joint_, "The one that nods it.");
    schema.text("motion.joints", joints_, "Any list of URDF joints, which then move in place of those two.");
    schema.numbers("motion.positions", positions_, {-6.3, 6.3}, "rad",
                   "Their positions at the first stop, then at the second, and so on.");
  }

  [[nodiscard]] Routine make_routine() override {
    std::vector<int> joints = joints_named(robot(), "motion.joints", joints_);
    std::vector<double> positions = positions_;
    if (joints.empty() && positions.empty()) {
      if (yaw_.size() != pitch_.size() || yaw_.empty())
        throw InputError(
            "'motion.yaw' and 'motion.pitch' differ in length, or are empty. Give both a value for each "
            "stop.");
      joints = {joint_named(robot(), "motion.yaw_joint", yaw_joint_),
                joint_named(robot(), "motion.pitch_joint", pitch_joint_)};
      for (size_t i = 0; i < yaw_.size(); ++i) positions.insert(positions.end(), {yaw_[i], pitch_[i]});
    }
    if (joints.empty() || positions.empty() || positions.size() % joints.size() != 0)
      throw InputError("'motion.positions' needs one value for each of 'motion.joints' at each stop.");
    for (double& position : positions) position *= scale_;
    fit_ranges(joints, positions);
    return {Stops::at(robot(), joints, positions)};
  }

  /// A joint that was found by its role gets positions that it can reach. One that was named gets a warning.
  void fit_ranges(const std::vector<int>& joints, std::vector<double>& positions) {
    for (size_t place = 0; place < joints.size(); ++place) {
      Range asked{positions[place], positions[place]};
      for (size_t i = place; i < positions.size(); i += joints.size())
        asked = {std::min(asked.least, positions[i]), std::max(asked.most, positions[i])};
      const char* named = place == 0 ? "'motion.yaw'" : "'motion.pitch'";
      const std::string keys =
          std::string(positions_.empty() ? named : "'motion.positions'") + " times 'motion.scale'";
      const Joint& joint = robot().chain_joint(joints[place]);
      if (!positions_.empty() || !is_role(robot(), place == 0 ? yaw_joint_ : pitch_joint_)) {
        warn_beyond_range(testbed_.warnings, keys, joint, asked);
        continue;
      }
      const Range fitted = fit_to_joint(testbed_.warnings, keys, joint, asked, INFINITY);
      const double width = asked.most - asked.least;
      for (size_t i = place; i < positions.size(); i += joints.size())
        positions[i] =
            std::lerp(fitted.least, fitted.most, width > 0 ? (positions[i] - asked.least) / width : 0);
    }
  }

  std::vector<double> yaw_{0, 0.3, 0.6, 0.6, 0.6};
  std::vector<double> pitch_{0, 0, 0, 0.3, 0.6};
  double scale_ = 1;
  std::string yaw_joint_ = "head_yaw";
  std::string pitch_joint_ = "head_pitch";
  std::string joints_;
  std::vector<double> positions_;
};

}  // namespace

std::unique_ptr<Setup> make_two_way() { return std::make_unique<TwoWaySetup>(); }

}  // namespace plumbline
