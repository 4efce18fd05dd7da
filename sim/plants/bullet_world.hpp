#pragma once

#include <BulletDynamics/Featherstone/btMultiBody.h>
#include <BulletDynamics/Featherstone/btMultiBodyConstraintSolver.h>
#include <BulletDynamics/Featherstone/btMultiBodyDynamicsWorld.h>
#include <BulletDynamics/Featherstone/btMultiBodyJointMotor.h>
#include <btBulletCollisionCommon.h>

#include <memory>
#include <vector>

#include "rigid_bodies.hpp"

namespace plumbline {

/// A Bullet world with a floor and one robot, owning every object in it.
class BulletWorld {
 public:
  BulletWorld(const PlantSettings& settings, const RobotModel& robot, const PlanarPose& world_from_foot,
              const JointVector& joints);
  BulletWorld(const BulletWorld&) = delete;
  ~BulletWorld();

  void step() { world_->stepSimulation(period_, 0); }
  /// Links are numbered as in the RobotModel; each must be a driven wheel, in the chain or a mimic of that.
  void set_motor_speed(int link, double speed) { motors_[joint_of_link_[link]]->setVelocityTarget(speed); }
  [[nodiscard]] double joint_position(int link) const { return body_->getJointPos(joint_of_link_[link]); }
  /// Whether its motor gave all that it has in the last step.
  [[nodiscard]] bool is_saturated(int link) const;
  [[nodiscard]] Pose world_from_foot() const;

  [[nodiscard]] bool is_propped() const { return is_propped_; }
  [[nodiscard]] bool has_planar_motor() const { return has_planar_motor_; }
  /// Where the planar motor has taken the foot.
  [[nodiscard]] PlanarPose start_from_foot() const;
  void aim_planar_motor(const PlanarPose& start_from_goal);

  void add_walls(const std::vector<Shape>& boxes, const Pose& world_from_boxes);
  [[nodiscard]] bool touches_wall() const;

 private:
  void add_joint(const std::vector<RigidBody>& bodies, int index);
  void add_motor(int index, const Joint& joint);
  void add_collider(const RigidBody& body, int index, double friction);
  void add_floor();
  btCollisionShape* make_shape(const Shape& shape);
  btCollisionShape* make_compound(const std::vector<Shape>& shapes, const std::vector<Hull>& hulls = {});

  double period_;
  bool has_planar_motor_ = false;
  bool is_propped_ = false;
  Pose base_from_foot_;
  std::vector<int> joint_of_link_;
  std::vector<btMultiBodyJointMotor*> motors_;
  std::vector<std::unique_ptr<btCollisionShape>> shapes_;
  std::vector<std::unique_ptr<btCollisionObject>> colliders_;
  std::vector<std::unique_ptr<btMultiBodyConstraint>> constraints_;
  std::unique_ptr<btMultiBody> body_;
  std::unique_ptr<btDefaultCollisionConfiguration> configuration_;
  std::unique_ptr<btCollisionDispatcher> dispatcher_;
  std::unique_ptr<btBroadphaseInterface> broadphase_;
  std::unique_ptr<btMultiBodyConstraintSolver> solver_;
  std::unique_ptr<btMultiBodyDynamicsWorld> world_;
};

}  // namespace plumbline
