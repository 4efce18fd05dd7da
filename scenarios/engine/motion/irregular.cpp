#include "irregular.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "calibration/planning/head_joints.hpp"
#include "engine/clipping.hpp"
#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

struct Sine {
  double weight;  ///< They sum to 1.
  double ratio;   ///< To the channel's frequency. Irrational, so that only one clock offset fits.
};
constexpr std::array kSines{Sine{0.45, 1 / std::numbers::e}, Sine{0.35, 1}, Sine{0.2, std::numbers::sqrt3}};

/// rad each way for the joints that give the head its axes of turn.
constexpr double kWideSwing = 1;
/// rad or m each way for the others, which may carry a whole body and could tip it over.
constexpr double kNarrowSwing = 0.1;
/// The sine of the angle between two axes that count as different: 30 degrees.
constexpr double kDistinctAxes = 0.5;
/// The base's frequency over the joints', since it takes longer to get anywhere.
constexpr double kBasePace = 0.4;
/// s over which the motion grows from rest, which spares the body a jolt.
constexpr double kFadeIn = 2;

JointVector middle_joints(const RobotModel& robot) {
  JointVector joints = robot.rest_joints();
  for (int i = 0; i < joints.size(); ++i) {
    const Joint& joint = robot.chain_joint(i);
    const double room = std::min(kNarrowSwing, (joint.upper - joint.lower) / 2);
    joints[i] = std::min(std::max(joints[i], joint.lower + room), joint.upper - room);
  }
  return joints;
}

/// The places of the turning joint nearest the head, and of the next whose axis differs, as far as there are
/// any.
std::vector<int> leading_joints(const RobotModel& robot, const JointVector& joints) {
  const auto axis = [&](int i) { return Vector3(head_turn_axis(robot, joints, i).normalized()); };
  std::vector<int> leading;
  for (int i = static_cast<int>(joints.size()) - 1; i >= 0 && leading.size() < 2; --i) {
    if (axis(i).isZero()) continue;
    if (leading.empty() || axis(leading[0]).cross(axis(i)).norm() > kDistinctAxes) leading.push_back(i);
  }
  return leading;
}

class IrregularMotion : public Motion {
 public:
  IrregularMotion(const Irregular& path, const Testbed& testbed, double duration)
      : path_(path), testbed_(testbed), duration_(duration) {}

  [[nodiscard]] JointVector first_joints() const override { return path_.at(0).joints; }
  MotionCommand next() override { return path_.at(++tick_ / testbed_.simulator.rate); }
  [[nodiscard]] bool finished() const override { return tick_ >= testbed_.ticks(duration_); }
  [[nodiscard]] double expected_duration() const override { return duration_; }

 private:
  const Irregular& path_;
  const Testbed& testbed_;
  double duration_;
  std::int64_t tick_ = 0;
};

}  // namespace

void Irregular::describe(Schema& schema) {
  schema.number("motion.size", size_, {0, 1}, "",
                "Share of what the limits of the joints and the base allow, up to 1 rad each way.");
  schema.number("motion.frequency", frequency_, {0.01, 2}, "Hz", "Typical swings of a joint each second.");
}

double Irregular::Channel::at(double time) const {
  if (reach == 0) return centre;
  double sum = 0;
  for (const Sine& sine : kSines) sum += sine.weight * std::sin(2 * kPi * sine.ratio * frequency * time);
  return centre + reach * sum * square(std::sin(kPi / 2 * std::min(1.0, time / kFadeIn)));
}

Irregular::Channel Irregular::channel(int number, double pace, double centre, double room,
                                      double top_rate) const {
  // Steps of the golden ratio keep any number of frequencies apart, within a quarter of the typical one.
  const double frequency = pace * frequency_ * (0.75 + 0.5 * std::fmod(number * std::numbers::phi, 1));
  double steepest = kPi / (2 * kFadeIn);
  for (const Sine& sine : kSines) steepest += 2 * kPi * sine.weight * sine.ratio * frequency;
  return {centre, size_ * std::min(room, top_rate / steepest), frequency};
}

void Irregular::prepare(const Testbed& testbed) {
  const RobotModel& robot = testbed.robot;
  const JointVector middle = middle_joints(robot);
  const std::vector<int> leading = leading_joints(robot, middle);
  const int count = static_cast<int>(middle.size());
  for (int i = 0; i < count; ++i) {
    const Joint& joint = robot.chain_joint(i);
    const double room = std::min(std::ranges::count(leading, i) > 0 ? kWideSwing : kNarrowSwing,
                                 (joint.upper - joint.lower) / 2);
    const double centre = std::min(std::max(middle[i], joint.lower + room), joint.upper - room);
    joints_.push_back(channel(i, 1, centre, room, joint.max_speed));
  }
  if (count == 0) testbed.require_wheels();
  // Odometry is far rougher than encoders, so a head that turns two ways leaves the base at rest.
  if (!robot.drives() || leading.size() == 2) return;
  const BaseLimits& base = testbed.simulator.base;
  forward_ = channel(count, kBasePace, 0, base.speed, base.acceleration);
  turn_ = channel(count + 1, kBasePace, 0, base.turn_rate, base.turn_acceleration);
  if (!robot.wheels) return;
  // The outer wheel carries both at once.
  const double outer_speed = forward_.reach + turn_.reach * robot.wheels->track / 2;
  if (const double allowed = size_ * top_rim_speed(robot); outer_speed > allowed) {
    forward_.reach *= allowed / outer_speed;
    turn_.reach *= allowed / outer_speed;
  }
}

MotionCommand Irregular::at(double time) const {
  MotionCommand command{JointVector(joints_.size()), {forward_.at(time), turn_.at(time)}};
  for (int i = 0; i < command.joints.size(); ++i) command.joints[i] = joints_[i].at(time);
  return command;
}

std::unique_ptr<Motion> Irregular::play(const Testbed& testbed, double duration) const {
  return std::make_unique<IrregularMotion>(*this, testbed, duration);
}

}  // namespace plumbline
