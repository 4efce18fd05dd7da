#include <set>

#include "bullet_world.hpp"
#include "plant.hpp"
#include "sim/world/walls.hpp"

namespace plumbline {
namespace {

/// Drives the robot through its motors alone: the base moves only as friction at the wheels moves it.
class BulletPlant : public Plant {
 public:
  BulletPlant(const PlantSettings& settings, const RobotModel& robot, const SimulatorStart& start)
      : Plant(robot, start),
        robot_(robot),
        period_(1 / settings.rate),
        world_(settings, robot, start.world_from_foot, joints_),
        walls_(start.walls) {
    if (!robot.wheels) return;
    const std::vector<Pose> foot_from_link = robot.foot_from_links(joints_);
    const auto gain = [&](int link) {
      return std::copysign(1 / robot.wheels->radius,
                           (foot_from_link[link].rotation * robot.links[link].joint.axis).y());
    };
    left_gain_ = gain(robot.wheels->left);
    right_gain_ = gain(robot.wheels->right);
  }

  void step(const JointVector& joint_targets, BaseTwist wheels) override {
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
    if (walls_ != nullptr) raise_nearby_walls();
    world_.step();
    fallen_ |= (world_.world_from_foot().rotation * Vector3::UnitZ()).z() < std::cos(0.5);
    for (int i = 0; i < joints_.size(); ++i) joints_[i] = world_.joint_position(robot_.chain[i]);
  }

  [[nodiscard]] PlantState state() const override {
    return {world_.world_from_foot(), walls_ != nullptr && world_.touches_wall(), false, fallen_};
  }

 private:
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
  void drive_wheel(int link, double speed) {
    const double limit = robot_.links[link].joint.max_speed;
    world_.set_motor_speed(link, std::clamp(speed, -limit, limit));
  }

  const RobotModel& robot_;
  double period_;
  BulletWorld world_;
  const Walls* walls_;
  std::set<std::pair<int, int>> raised_;
  bool fallen_ = false;
  double left_gain_ = 0;  ///< Motor radians per metre forward.
  double right_gain_ = 0;
};

}  // namespace

std::unique_ptr<Plant> make_bullet_plant(const PlantSettings& settings, const RobotModel& robot,
                                         const SimulatorStart& start) {
  return std::make_unique<BulletPlant>(settings, robot, start);
}

}  // namespace plumbline
