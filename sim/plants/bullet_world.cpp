#include "bullet_world.hpp"

#include <BulletDynamics/Featherstone/btMultiBodyJointLimitConstraint.h>
#include <BulletDynamics/Featherstone/btMultiBodyLinkCollider.h>

#include <cmath>
#include <mutex>

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

enum CollisionGroup { kFloor = 1, kWall = 2, kUndercarriage = 4, kUpperBody = 8 };

constexpr double kMargin = 0.001;  // m by which Bullet rounds corners.

/// Bullet's constructors write to globals.
std::mutex construction_mutex;

btVector3 to_bullet(const Vector3& vector) { return {vector.x(), vector.y(), vector.z()}; }
btQuaternion to_bullet(const Quaternion& rotation) {
  return {rotation.x(), rotation.y(), rotation.z(), rotation.w()};
}
btTransform to_bullet(const Pose& pose) {
  return btTransform(to_bullet(pose.rotation), to_bullet(pose.translation));
}

}  // namespace

BulletWorld::BulletWorld(const PlantSettings& settings, const RobotModel& robot,
                         const PlanarPose& world_from_foot, const JointVector& joints)
    : period_(1 / settings.rate), joint_of_link_(robot.links.size(), -1) {
  const RigidRobot rigid = rigid_robot(robot, settings);
  const std::vector<RigidBody>& bodies = rigid.bodies;
  has_planar_motor_ = rigid.has_planar_motor;
  is_propped_ = rigid.is_propped;
  const int count = static_cast<int>(bodies.size());
  const std::lock_guard lock(construction_mutex);
  btDefaultCollisionConstructionInfo pools;
  pools.m_defaultMaxPersistentManifoldPoolSize = 64;
  pools.m_defaultMaxCollisionAlgorithmPoolSize = 64;
  configuration_ = std::make_unique<btDefaultCollisionConfiguration>(pools);
  dispatcher_ = std::make_unique<btCollisionDispatcher>(configuration_.get());
  broadphase_ = std::make_unique<btDbvtBroadphase>();
  solver_ = std::make_unique<btMultiBodyConstraintSolver>();
  world_ = std::make_unique<btMultiBodyDynamicsWorld>(dispatcher_.get(), broadphase_.get(), solver_.get(),
                                                      configuration_.get());
  world_->setGravity({0, 0, -9.81});
  world_->setForceUpdateAllAabbs(false);
  world_->getSolverInfo().m_numIterations = settings.solver_iterations;
  world_->getSolverInfo().m_solverMode |= SOLVER_USE_2_FRICTION_DIRECTIONS;
  // Both directions of friction are the same one at an omni wheel, and the cone's solver would count it
  // twice.
  if (robot.base_kind() == BaseKind::kHolonomic)
    world_->getSolverInfo().m_solverMode |= SOLVER_DISABLE_IMPLICIT_CONE_FRICTION;

  body_ = std::make_unique<btMultiBody>(count - 1, bodies[0].mass, to_bullet(bodies[0].inertia),
                                        !robot.drives() || has_planar_motor_, false);
  base_from_foot_ = bodies[0].foot_from_body.inverse();
  body_->setBaseWorldTransform(to_bullet(to_pose(world_from_foot) * bodies[0].foot_from_body));
  for (int i = 1; i < count; ++i) add_joint(bodies, i);
  body_->finalizeMultiDof();
  body_->setLinearDamping(0);
  body_->setAngularDamping(0);
  body_->setHasSelfCollision(false);
  for (int i = 0; i < joints.size(); ++i) body_->setJointPos(joint_of_link_[robot.chain[i]], joints[i]);
  for (int link = 0; link < std::ssize(robot.links); ++link) {
    if (follows_chain(robot, link))
      body_->setJointPos(joint_of_link_[link],
                         robot.joint_position(link, joints) - robot.links[link].joint.offset);
  }
  world_->addMultiBody(body_.get());
  for (int i = 0; i < count; ++i)
    add_collider(bodies[i], i - 1, bodies[i].wheel ? settings.wheel_friction : 0);
  btAlignedObjectArray<btQuaternion> rotations;
  btAlignedObjectArray<btVector3> origins;
  body_->forwardKinematics(rotations, origins);
  body_->updateCollisionObjectWorldTransforms(rotations, origins);
  for (int i = 1; i < count; ++i) add_motor(i - 1, bodies[i].joint);
  add_floor();
}

BulletWorld::~BulletWorld() {
  const std::lock_guard lock(construction_mutex);
  world_.reset();
}

void BulletWorld::add_joint(const std::vector<RigidBody>& bodies, int index) {
  const RigidBody& body = bodies[index];
  const Joint& joint = body.joint;
  const Pose parent_from_body = bodies[body.parent].foot_from_body.inverse() * body.foot_from_body;
  const Pose body_from_link = body.link_from_body.inverse();
  const btQuaternion parent_to_this = to_bullet(parent_from_body.rotation.conjugate());
  const btVector3 axis = to_bullet(Vector3(body_from_link.rotation * joint.axis));
  const btVector3 parent_to_pivot = to_bullet(parent_from_body * body_from_link.translation);
  const btVector3 pivot_to_centre = -to_bullet(body_from_link.translation);
  const auto setup =
      joint.kind == Joint::Kind::kPrismatic ? &btMultiBody::setupPrismatic : &btMultiBody::setupRevolute;
  (*body_.*setup)(index - 1, body.mass, to_bullet(body.inertia), body.parent - 1, parent_to_this, axis,
                  parent_to_pivot, pivot_to_centre, true);
  if (body.link >= 0) joint_of_link_[body.link] = index - 1;
}

void BulletWorld::add_motor(int index, const Joint& joint) {
  auto motor = std::make_unique<btMultiBodyJointMotor>(body_.get(), index, 0, joint.max_effort * period_);
  motors_.push_back(motor.get());
  world_->addMultiBodyConstraint(constraints_.emplace_back(std::move(motor)).get());
  if (joint.kind == Joint::Kind::kContinuous || std::isinf(joint.lower)) return;
  constraints_.push_back(
      std::make_unique<btMultiBodyJointLimitConstraint>(body_.get(), index, joint.lower, joint.upper));
  world_->addMultiBodyConstraint(constraints_.back().get());
}

btCollisionShape* BulletWorld::make_shape(const Shape& shape) {
  const btVector3 half = to_bullet(shape.size) / 2;
  if (shape.kind == Shape::Kind::kSphere)
    return shapes_.emplace_back(std::make_unique<btSphereShape>(half.x())).get();
  if (shape.kind == Shape::Kind::kBox) shapes_.push_back(std::make_unique<btBoxShape>(half));
  if (shape.kind == Shape::Kind::kCylinder) shapes_.push_back(std::make_unique<btCylinderShapeZ>(half));
  shapes_.back()->setMargin(kMargin);
  return shapes_.back().get();
}

btCollisionShape* BulletWorld::make_compound(const std::vector<Shape>& shapes,
                                             const std::vector<Hull>& hulls) {
  auto compound = std::make_unique<btCompoundShape>(shapes.size() + hulls.size() > 8);
  for (const Shape& shape : shapes)
    compound->addChildShape(to_bullet(shape.link_from_shape), make_shape(shape));
  for (const Hull& hull : hulls) {
    auto convex = std::make_unique<btConvexHullShape>();
    for (const Vector3& corner : hull) convex->addPoint(to_bullet(corner), false);
    convex->setMargin(kMargin);
    convex->recalcLocalAabb();
    compound->addChildShape(btTransform::getIdentity(), shapes_.emplace_back(std::move(convex)).get());
  }
  return shapes_.emplace_back(std::move(compound)).get();
}

void BulletWorld::add_collider(const RigidBody& body, int index, double friction) {
  auto collider = std::make_unique<btMultiBodyLinkCollider>(body_.get(), index);
  // A motor holds only a link that has a collider, so a shapeless link gets one that meets nothing.
  const Shape speck{Shape::Kind::kSphere, Vector3::Constant(0.01)};
  const bool shapeless = body.shapes.empty() && body.hulls.empty();
  collider->setCollisionShape(shapeless ? make_shape(speck) : make_compound(body.shapes, body.hulls));
  if (body.wheel && body.wheel->is_omni) collider->setAnisotropicFriction({1, 1, 0});
  collider->setFriction(friction);
  const bool low = !body_->hasFixedBase() && (index < 0 || body.wheel);
  const int meets = shapeless || body.wheel ? 0 : kWall;
  world_->addCollisionObject(collider.get(), low ? kUndercarriage : kUpperBody, meets | (low ? kFloor : 0));
  if (index < 0)
    body_->setBaseCollider(collider.get());
  else
    body_->getLink(index).m_collider = collider.get();
  colliders_.push_back(std::move(collider));
}

void BulletWorld::add_floor() {
  btCollisionObject& floor = *colliders_.emplace_back(std::make_unique<btCollisionObject>());
  floor.setCollisionShape(
      shapes_.emplace_back(std::make_unique<btStaticPlaneShape>(btVector3(0, 0, 1), 0)).get());
  floor.setFriction(1);  // Bullet multiplies the two surfaces' values.
  world_->addCollisionObject(&floor, kFloor, kUndercarriage);
}

void BulletWorld::add_walls(const std::vector<Shape>& boxes, const Pose& world_from_boxes) {
  const std::lock_guard lock(construction_mutex);
  btCollisionObject& walls = *colliders_.emplace_back(std::make_unique<btCollisionObject>());
  walls.setCollisionShape(make_compound(boxes));
  walls.setWorldTransform(to_bullet(world_from_boxes));
  world_->addCollisionObject(&walls, kWall, kUndercarriage | kUpperBody);
}

bool BulletWorld::touches_wall() const {
  const auto is_wall = [](const btCollisionObject* object) {
    return object->getBroadphaseHandle()->m_collisionFilterGroup == kWall;
  };
  for (int i = 0; i < dispatcher_->getNumManifolds(); ++i) {
    const btPersistentManifold& pair = *dispatcher_->getManifoldByIndexInternal(i);
    for (int j = 0; (is_wall(pair.getBody0()) || is_wall(pair.getBody1())) && j < pair.getNumContacts();
         ++j) {
      if (pair.getContactPoint(j).getDistance() <= 0 || pair.getContactPoint(j).getAppliedImpulse() > 0)
        return true;
    }
  }
  return false;
}

bool BulletWorld::is_saturated(int link) const {
  btMultiBodyJointMotor& motor = *motors_[joint_of_link_[link]];
  return std::abs(motor.getAppliedImpulse(0)) >= 0.99 * motor.getMaxAppliedImpulse();
}

PlanarPose BulletWorld::start_from_foot() const {
  return {body_->getJointPos(0), body_->getJointPos(1), body_->getJointPos(2)};
}

void BulletWorld::aim_planar_motor(const PlanarPose& start_from_goal) {
  const PlanarPose now = start_from_foot();
  motors_[0]->setVelocityTarget((start_from_goal.x - now.x) / period_);
  motors_[1]->setVelocityTarget((start_from_goal.y - now.y) / period_);
  motors_[2]->setVelocityTarget(wrap_angle(start_from_goal.yaw - now.yaw) / period_);
}

Pose BulletWorld::world_from_foot() const {
  const btQuaternion rotation = body_->getWorldToBaseRot().inverse();
  const btVector3& position = body_->getBasePos();
  return Pose{{rotation.w(), rotation.x(), rotation.y(), rotation.z()},
              {position.x(), position.y(), position.z()}} *
         (has_planar_motor_ ? to_pose(start_from_foot()) : base_from_foot_);
}

}  // namespace plumbline
