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
  /// Links are numbered as in the RobotModel; each must be a wheel or in the head's chain.
  void set_motor_speed(int link, double speed) { motors_[joint_of_link_[link]]->setVelocityTarget(speed); }
  [[nodiscard]] double joint_position(int link) const { return body_->getJointPos(joint_of_link_[link]); }
  [[nodiscard]] Pose world_from_foot() const;

  void add_walls(const std::vector<Shape>& boxes, const Pose& world_from_boxes);
  [[nodiscard]] bool touches_wall() const;

 private:
  void add_joint(const std::vector<RigidBody>& bodies, int index, const Joint& joint);
  void add_motor(int index, const Joint& joint);
  void add_collider(const RigidBody& body, int index, double friction);
  void add_floor();
  btCollisionShape* make_shape(const Shape& shape);
  btCollisionShape* make_compound(const std::vector<Shape>& shapes);

  double period_;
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
