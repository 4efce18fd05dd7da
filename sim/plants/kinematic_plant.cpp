#include "plant.hpp"
#include "sim/world/walls.hpp"

namespace plumbline {
namespace {

/// Motors that are never short of force, and wheels that slip only when a wall stops the robot.
class KinematicPlant : public Plant {
 public:
  KinematicPlant(const PlantSettings& settings, const RobotModel& robot, const SimulatorStart& start)
      : Plant(robot, start),
        robot_(robot),
        drive_(robot),
        period_(1 / settings.rate),
        world_from_foot_(start.world_from_foot),
        walls_(start.walls) {
    if (walls_ != nullptr) outline_.emplace(robot);
  }

  void step(const JointVector& joint_targets, BaseTwist wheels) override {
    for (int i = 0; i < joints_.size(); ++i) {
      if (joints_[i] != joint_targets[i])
        joints_[i] += motor_step(robot_.chain_joint(i), joints_[i], joint_targets[i], period_);
    }
    blocked_ = false;
    if (wheels.is_zero()) return;
    const PlanarPose next = drive_.moved(world_from_foot_, wheels, period_);
    blocked_ = walls_ != nullptr && walls_->touch(*outline_, next);
    if (!blocked_) world_from_foot_ = next;
  }

  void hold(const JointVector& joint_targets, std::int64_t ticks) override {
    for (; ticks > 0; --ticks) {
      const JointVector before = joints_;
      step(joint_targets, {});
      if (joints_ == before) return;  // Then no later tick moves them either.
    }
  }

  [[nodiscard]] PlantState state() const override { return {to_pose(world_from_foot_), blocked_}; }

 private:
  const RobotModel& robot_;
  BaseDrive drive_;
  double period_;
  PlanarPose world_from_foot_;
  const Walls* walls_;
  std::optional<Outline> outline_;
  bool blocked_ = false;
};

}  // namespace

std::unique_ptr<Plant> make_kinematic_plant(const PlantSettings& settings, const RobotModel& robot,
                                            const SimulatorStart& start) {
  return std::make_unique<KinematicPlant>(settings, robot, start);
}

}  // namespace plumbline
