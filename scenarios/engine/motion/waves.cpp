#include "waves.hpp"

#include <fmt/format.h>

#include "engine/clipping.hpp"
#include "engine/robot_choices.hpp"
#include "geometry/rotation.hpp"
#include "plumbline/error.hpp"

namespace plumbline {
namespace {

class WavesMotion : public Motion {
 public:
  WavesMotion(const Waves& waves, const Testbed& testbed, double duration)
      : waves_(waves), testbed_(testbed), duration_(duration) {}

  [[nodiscard]] JointVector first_joints() const override { return waves_.joints_at(testbed_.robot, 0); }
  MotionCommand next() override {
    const double time = ++tick_ / testbed_.simulator.rate;
    return {waves_.joints_at(testbed_.robot, time), waves_.base_at(time), waves_.sideways()};
  }
  [[nodiscard]] bool finished() const override { return tick_ >= testbed_.ticks(duration_); }
  [[nodiscard]] double expected_duration() const override { return duration_; }

 private:
  const Waves& waves_;
  const Testbed& testbed_;
  double duration_;
  std::int64_t tick_ = 0;
};

}  // namespace

Waves::Waves(const std::vector<Swing>& with_sections) {
  for (const Swing& swing : with_sections) sections_.emplace_back(swing.joint, swing);
}

void Waves::describe_joints(Schema& schema) {
  schema.warn_from(warnings_);
  for (auto& [section, swing] : sections_) {
    schema.text(section + ".joint", swing.joint,
                "The URDF joint that follows mean + amplitude sin(2 pi frequency t).");
    schema.number(section + ".mean", swing.mean, {-3.2, 3.2}, "rad", "Centre of the swing.");
    schema.number(section + ".amplitude", swing.amplitude, {0, 3.2}, "rad", "Half the swing's range.");
    schema.number(section + ".frequency", swing.frequency, {0, 5}, "Hz", "Swings each second.");
  }
  schema.text("waves.joints", listed_joints_,
              "Any list of URDF joints, which then swing in place of those above.");
  schema.numbers("waves.mean", listed_means_, {-6.3, 6.3}, "rad", "A centre for each.");
  schema.numbers("waves.amplitude", listed_amplitudes_, {0, 3.2}, "rad", "Half the range for each.");
  schema.numbers("waves.frequency", listed_frequencies_, {0, 5}, "Hz", "A frequency for each.");
}

void Waves::describe_drive(Schema& schema) {
  schema.number("drive.speed", speed_, {-5, 5}, "m/s", "The base's forward speed.");
  schema.number("drive.sideways", sideways_, {-5, 5}, "m/s", "Its speed to the left, if it is holonomic.");
  schema.number("drive.turn_amplitude", turn_amplitude_, {0, 5}, "rad/s",
                "Its rate of turn follows a sine of this height.");
  schema.number("drive.turn_frequency", turn_frequency_, {0, 5}, "Hz", "That sine's frequency.");
}

void Waves::prepare(const Testbed& testbed, bool optional_sections) {
  const std::vector<int> listed = joints_named(testbed.robot, "waves.joints", listed_joints_);
  if (listed_means_.size() != listed.size() || listed_amplitudes_.size() != listed.size() ||
      listed_frequencies_.size() != listed.size()) {
    throw InputError(
        "'waves.mean', 'waves.amplitude' and 'waves.frequency' each need one value for each of "
        "'waves.joints'.");
  }
  for (size_t i = 0; i < listed.size(); ++i)
    add(testbed.robot, listed[i], {"", listed_means_[i], listed_amplitudes_[i], listed_frequencies_[i]},
        "waves");
  const auto is_found = [&](const auto& section) {
    return joint_for(testbed.robot, section.second.joint).has_value();
  };
  const bool has_neck = std::ranges::any_of(sections_, is_found);
  for (const auto& [section, swing] : sections_) {
    if (!listed.empty() || (swing.mean == 0 && swing.amplitude == 0)) continue;
    const bool lacking = !joint_for(testbed.robot, swing.joint);
    if (lacking && optional_sections) continue;
    if (lacking && has_neck && is_role(testbed.robot, swing.joint)) {
      warnings_.push_back(
          {section,
           fmt::format(
               "The robot has no joint that acts as {0}, so that swing is left out. Name one in '{0}.joint'.",
               section)});
    } else {
      add_section(testbed.robot, section, swing);
    }
  }
  if (sideways_ != 0 && testbed.robot.base_kind() != BaseKind::kHolonomic) {
    throw InputError(
        "'drive.sideways' needs a holonomic base. Set it to 0, choose a robot such as pepper_omni, or set "
        "'base.kind'.");
  }
  if (speed_ != 0 || turn_amplitude_ != 0) testbed.require_wheels();
  check_drive(testbed.simulator.base);
}

void Waves::add(const RobotModel& robot, int index, const Swing& swing, const std::string& section) {
  moving_.emplace_back(index, swing);
  const Joint& joint = robot.chain_joint(index);
  const double reach = swing.frequency > 0 ? swing.amplitude : 0;
  warn_beyond_range(warnings_, fmt::format("'{0}.mean' and '{0}.amplitude'", section), joint,
                    {swing.mean - reach, swing.mean + reach});
  warn_beyond_speed(warnings_, fmt::format("'{0}.amplitude' and '{0}.frequency'", section), joint,
                    2 * kPi * swing.frequency * swing.amplitude);
}

void Waves::add_section(const RobotModel& robot, const std::string& section, Swing swing) {
  const int index = joint_named(robot, section + ".joint", swing.joint);
  if (is_role(robot, swing.joint)) {
    const Joint& joint = robot.chain_joint(index);
    const double reach = swing.frequency > 0 ? swing.amplitude : 0;
    const Range fitted = fit_to_joint(warnings_, fmt::format("'{0}.mean' and '{0}.amplitude'", section),
                                      joint, {swing.mean - reach, swing.mean + reach},
                                      reach > 0 ? joint.max_speed / (kPi * swing.frequency) : 0);
    swing.mean = (fitted.least + fitted.most) / 2;
    swing.amplitude = (fitted.most - fitted.least) / 2;
  }
  add(robot, index, swing, section);
}

void Waves::check_drive(const BaseLimits& base) {
  warn_above(warnings_, key_amount("drive.sideways", sideways_), key_amount("base.speed", base.speed), "m/s");
  warn_above(warnings_, key_amount("drive.speed", speed_), key_amount("base.speed", base.speed), "m/s");
  if (turn_frequency_ == 0) return;
  warn_above(warnings_, key_amount("drive.turn_amplitude", turn_amplitude_),
             key_amount("base.turn_rate", base.turn_rate), "rad/s");
  warn_above(
      warnings_,
      {"'drive.turn_amplitude' and 'drive.turn_frequency'", 2 * kPi * turn_frequency_ * turn_amplitude_},
      key_amount("base.turn_acceleration", base.turn_acceleration), "rad/s^2");
}

JointVector Waves::joints_at(const RobotModel& robot, double time) const {
  JointVector joints = robot.rest_joints();
  for (const auto& [index, swing] : moving_) {
    const Joint& joint = robot.chain_joint(index);
    joints[index] = std::clamp(swing.mean + swing.amplitude * std::sin(2 * kPi * swing.frequency * time),
                               joint.lower, joint.upper);
  }
  return joints;
}

BaseVelocity Waves::base_at(double time) const {
  return {speed_, turn_amplitude_ * std::sin(2 * kPi * turn_frequency_ * time)};
}

std::unique_ptr<Motion> Waves::play(const Testbed& testbed, double duration) const {
  return std::make_unique<WavesMotion>(*this, testbed, duration);
}

}  // namespace plumbline
