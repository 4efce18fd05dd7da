#include "bullet_world.hpp"
#include "plant.hpp"

namespace plumbline {
namespace {

/// Drives the robot through its motors alone: the base moves only as friction at the wheels moves it.
class BulletPlant : public Plant {
 public:
  BulletPlant(const SimulatorSettings& settings, const RobotModel& robot, const SimulatorStart& start)
      : Plant(robot, start),
        robot_(robot),
        period_(1 / settings.rate),
        world_(settings, robot, start.world_from_foot, joints_) {
    if (!robot.wheels) return;
    const std::vector<Pose> foot_from_link = robot.foot_from_links(joints_);
    const auto gain = [&](int link) {
      return std::copysign(1 / robot.wheels->radius,
                           (foot_from_link[link].rotation * robot.links[link].joint.axis).y());
    };
    left_gain_ = gain(robot.wheels->left);
    right_gain_ = gain(robot.wheels->right);
  }

  void step(const JointVector& joint_targets, BaseVelocity wheels) override {
    for (int i = 0; i < joints_.size(); ++i) {
      world_.set_motor_speed(
          robot_.chain[i],
          motor_step(robot_.chain_joint(i), joints_[i], joint_targets[i], period_) / period_);
    }
    if (robot_.wheels) {
      const double difference = wheels.turn * robot_.wheels->track / 2;
      drive_wheel(robot_.wheels->left, left_gain_ * (wheels.forward - difference));
      drive_wheel(robot_.wheels->right, right_gain_ * (wheels.forward + difference));
    }
    world_.step();
    for (int i = 0; i < joints_.size(); ++i) joints_[i] = world_.joint_position(robot_.chain[i]);
  }

  [[nodiscard]] Pose world_from_foot() const override { return world_.world_from_foot(); }

 private:
  void drive_wheel(int link, double speed) {
    const double limit = robot_.links[link].joint.max_speed;
    world_.set_motor_speed(link, std::clamp(speed, -limit, limit));
  }

  const RobotModel& robot_;
  double period_;
  BulletWorld world_;
  double left_gain_ = 0;  ///< Motor radians per metre forward.
  double right_gain_ = 0;
};

}  // namespace

std::unique_ptr<Plant> make_bullet_plant(const SimulatorSettings& settings, const RobotModel& robot,
                                         const SimulatorStart& start) {
  return std::make_unique<BulletPlant>(settings, robot, start);
}

}  // namespace plumbline
