#include <algorithm>
#include <cmath>
#include <set>

#include "bullet_world.hpp"
#include "geometry/rotation.hpp"
#include "plant.hpp"
#include "sim/world/walls.hpp"

namespace plumbline {
namespace {

constexpr double kTippedTilt = 0.05;  // rad: ten times what a base rocks between its casters.
constexpr double kFallenTilt = 0.5;   // rad
constexpr double kLongStrain = 0.25;  // s at full effort: longer than a sound motor needs to reach its speed.
constexpr double kLeastLag =
    0.002;                        // rad or m from its target, below which a joint only presses on its stop.
constexpr double kLagMemory = 2;  // s: a wheel's lag is forgotten at this pace, so that creep never adds up.
constexpr double kNotableLag = 0.02;  // m: ten times what Eq. 18's noise leaves in that time.

/// Drives the robot through its motors alone: the base moves only as friction at the wheels, or a planar
/// motor, moves it.
class BulletPlant : public Plant {
 public:
  BulletPlant(const PlantSettings& settings, const RobotModel& robot, const SimulatorStart& start)
      : Plant(robot, start),
        robot_(robot),
        drive_(robot),
        period_(1 / settings.rate),
        world_(settings, robot, start.world_from_foot, joints_),
        walls_(start.walls),
        state_{.world_from_foot = world_.world_from_foot(),
               .has_planar_motor = world_.has_planar_motor(),
               .is_propped = world_.is_propped()},
        strains_(JointVector::Zero(joints_.size())) {
    if (state_.has_planar_motor) drive_.wheels.clear();
    wheels_.resize(drive_.wheels.size());
    for (int link = 0; link < std::ssize(robot.links); ++link) {
      if (follows_chain(robot, link)) mimics_.push_back(link);
    }
  }

  void step(const JointVector& joint_targets, BaseTwist wheels) override {
    drive_joints(joint_targets);
    drive_base(wheels);
    if (walls_ != nullptr) raise_nearby_walls();
    world_.step();
    for (int i = 0; i < joints_.size(); ++i) joints_[i] = world_.joint_position(robot_.chain[i]);
    const Pose before = state_.world_from_foot;
    state_.world_from_foot = world_.world_from_foot();
    state_.touches_wall = walls_ != nullptr && world_.touches_wall();
    watch_joints(joint_targets);
    if (robot_.drives()) watch_base(wheels, before.inverse() * state_.world_from_foot);
  }

  [[nodiscard]] PlantState state() const override { return state_; }

 private:
  struct Wheel {
    double asked = 0;      ///< rad/s
    double position = 0;   ///< rad
    double motor_lag = 0;  ///< m by which it is behind its command.
    double slip = 0;       ///< m by which the base is behind it.
  };

  void drive_joints(const JointVector& targets) {
    for (int i = 0; i < joints_.size(); ++i) {
      const double change = motor_step(robot_.chain_joint(i), joints_[i], targets[i], period_);
      world_.set_motor_speed(robot_.chain[i], change / period_);
    }
    for (const int link : mimics_) {
      // A mimic's body was placed at its offset. It is sent where its leader is, lest it run ahead of a weak
      // one.
      const double goal = robot_.joint_position(link, joints_) - robot_.links[link].joint.offset;
      world_.set_motor_speed(link, (goal - world_.joint_position(link)) / period_);
    }
  }

  void drive_base(const BaseTwist& twist) {
    if (state_.has_planar_motor)
      world_.aim_planar_motor(drive_.moved(world_.start_from_foot(), twist, period_));
    for (size_t i = 0; i < wheels_.size(); ++i) {
      const DrivenWheel& wheel = drive_.wheels[i];
      const double limit = robot_.links[wheel.link].joint.max_speed;
      wheels_[i].asked = std::clamp(wheel.speed(twist), -limit, limit);
      world_.set_motor_speed(wheel.link, wheels_[i].asked);
    }
  }

  void watch_joints(const JointVector& targets) {
    for (int i = 0; i < joints_.size(); ++i) {
      const bool strains = world_.is_saturated(robot_.chain[i]) && !state_.touches_wall &&
                           std::abs(motor_step(robot_.chain_joint(i), joints_[i], targets[i], 1)) > kLeastLag;
      strains_[i] = std::max(0.0, strains_[i] + (strains ? period_ : -period_));
      if (strains_[i] > kLongStrain) state_.weak_joints.set(i);
    }
  }

  void watch_base(const BaseTwist& asked, const Pose& before_from_after) {
    const double upright = (state_.world_from_foot.rotation * Vector3::UnitZ()).z();
    state_.has_tipped |= upright < std::cos(kTippedTilt);
    state_.has_fallen |= !(upright >= std::cos(kFallenTilt));
    const Vector3 pivot(drive_.pivot.x(), drive_.pivot.y(), 0);
    const Vector3 velocity = (before_from_after * pivot - pivot) / period_;
    const BaseTwist actual{velocity.x(),
                           2 * before_from_after.rotation.z() * before_from_after.rotation.w() / period_,
                           velocity.y()};
    // A wall that holds the robot back is no fault of its motors or wheels.
    const auto is_notable = [&](double& lag, double speed) {
      lag = state_.touches_wall ? 0 : lag + (speed - lag / kLagMemory) * period_;
      return std::abs(lag) > kNotableLag;
    };
    if (state_.has_planar_motor) {
      state_.has_weak_drive |= is_notable(planar_lag_.forward, asked.forward - actual.forward);
      state_.has_weak_drive |= is_notable(planar_lag_.sideways, asked.sideways - actual.sideways);
      state_.has_weak_drive |= is_notable(planar_lag_.turn, kPlanarLever * (asked.turn - actual.turn));
    }
    for (size_t i = 0; i < wheels_.size(); ++i) {
      const DrivenWheel& driven = drive_.wheels[i];
      Wheel& wheel = wheels_[i];
      const double position = world_.joint_position(driven.link);
      const double speed = (position - wheel.position) / period_;
      wheel.position = position;
      state_.has_weak_drive |= is_notable(wheel.motor_lag, (wheel.asked - speed) * driven.radius);
      state_.has_slipped |= is_notable(wheel.slip, (speed - driven.speed(actual)) * driven.radius);
    }
  }

  /// A building has too many walls to add at once, so each tile of them is added as the robot comes near.
  void raise_nearby_walls() {
    constexpr double kTile = 2;  // m, and more than any robot's reach.
    const int cells = static_cast<int>(std::ceil(kTile / walls_->cells().resolution));
    const CellIndex cell = walls_->cells().cell_at(walls_->world_from_grid().inverse() *
                                                   Vector2(world_.world_from_foot().translation.head<2>()));
    for (int i = 0; i < 9; ++i) {
      const CellIndex first{(cell.column / cells + i % 3 - 1) * cells,
                            (cell.row / cells + i / 3 - 1) * cells};
      if (!raised_.emplace(first.column, first.row).second) continue;
      std::vector<Shape> boxes;
      for (const auto& [low, high] : walls_->blocks(first, {first.column + cells, first.row + cells})) {
        const Vector2 middle = (low + high) / 2;
        boxes.push_back({Shape::Kind::kBox,
                         {high.x() - low.x(), high.y() - low.y(), walls_->height()},
                         {Quaternion::Identity(), {middle.x(), middle.y(), walls_->height() / 2}}});
      }
      if (!boxes.empty()) world_.add_walls(boxes, to_pose(walls_->world_from_grid()));
    }
  }

  const RobotModel& robot_;
  BaseDrive drive_;
  double period_;
  BulletWorld world_;
  const Walls* walls_;
  std::set<std::pair<int, int>> raised_;
  PlantState state_;
  std::vector<int> mimics_;
  std::vector<Wheel> wheels_;
  JointVector strains_;   ///< s that each motor has lately spent at full effort.
  BaseTwist planar_lag_;  ///< m
};

}  // namespace

std::unique_ptr<Plant> make_bullet_plant(const PlantSettings& settings, const RobotModel& robot,
                                         const SimulatorStart& start) {
  return std::make_unique<BulletPlant>(settings, robot, start);
}

}  // namespace plumbline
