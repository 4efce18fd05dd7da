#include "drive_watch.hpp"

#include <algorithm>
#include <cmath>

namespace plumbline {
namespace {

/// Of a wheel's travel. Less than this is lost in the odometry's own bias of 1.5 %.
constexpr double kNotableShare = 0.01;

std::string quoted(const Joint& joint) { return "'" + joint.name + "'"; }

}  // namespace

void DriveWatch::step(const BaseTwist& twist, double period) {
  for (size_t i = 0; i < tallies_.size(); ++i) {
    const DrivenWheel& wheel = drive_.wheels[i];
    const double speed = std::abs(wheel.speed(twist));
    tallies_[i].asked += speed * wheel.radius * period;
    tallies_[i].excess +=
        std::max(0.0, speed - robot_.links[wheel.link].joint.max_speed) * wheel.radius * period;
  }
}

// The texts hold no measured figures, so that the trials of a run give the same ones.
std::vector<std::string> DriveWatch::warnings(const PlantState& state, Physics physics) const {
  std::vector<std::string> texts;
  if (state.has_planar_motor) {
    texts.emplace_back(
        "the URDF does not describe wheels that can drive this base, so a planar motor of limited force "
        "moves it, and it has no wheel slip");
  }
  if (state.is_propped) {
    texts.emplace_back(
        "the robot cannot carry the device: its centre of mass lies beyond its wheels and casters, so it "
        "would tip, and an added caster props it up; lower device.mass or change device.translation");
  }
  if (state.has_fallen) {
    texts.emplace_back(
        "the robot fell over: it cannot carry the device through this motion; lower device.mass, "
        "device.translation or base.acceleration");
    return texts;  // What its motors did after that says nothing.
  }
  if (state.has_tipped) {
    texts.emplace_back(
        "the base tipped and lifted a wheel: it cannot carry the device through this motion; lower "
        "device.mass, device.translation or base.acceleration");
  }
  for (int i = 0; i < std::ssize(robot_.chain); ++i) {
    if (!state.weak_joints[i]) continue;
    texts.push_back("the motor of joint " + quoted(robot_.chain_joint(i)) +
                    " saturates at its limit of effort, so the joint sags or lags; raise motor_strength or "
                    "lower device.mass");
  }
  std::string all;
  std::string fast;
  for (size_t i = 0; i < tallies_.size(); ++i) {
    const std::string name = quoted(robot_.links[drive_.wheels[i].link].joint);
    all += (all.empty() ? "" : ", ") + name;
    if (tallies_[i].excess > kNotableShare * tallies_[i].asked) fast += (fast.empty() ? "" : ", ") + name;
  }
  if (!fast.empty()) {
    texts.push_back("the wheel motors " + fast + " saturate at the URDF's limit of speed, " +
                    (physics == Physics::kBullet ? "so the odometry overstates the motion"
                                                 : "which the kinematic plant ignores") +
                    "; lower base.speed or base.turn_rate");
  }
  if (state.has_weak_drive) {
    texts.push_back(
        (state.has_planar_motor ? "the planar motor saturates at its limit of force"
                                : "the wheel motors " + all + " saturate at their limit of effort") +
        ", so the odometry overstates the motion; raise motor_strength or lower base.acceleration");
  }
  if (state.has_slipped) {
    texts.push_back(
        "the wheels " + all + " slip, so the odometry misjudges the motion; " +
        (robot_.base_kind() == BaseKind::kSkid ? "a skid base does in every turn, and otherwise " : "") +
        "raise bullet.wheel_friction or lower base.acceleration");
  }
  return texts;
}

}  // namespace plumbline
