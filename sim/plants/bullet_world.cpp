#include "bullet_world.hpp"

#include <BulletDynamics/Featherstone/btMultiBodyJointLimitConstraint.h>
#include <BulletDynamics/Featherstone/btMultiBodyLinkCollider.h>

#include <mutex>

namespace plumbline {
namespace {

enum CollisionGroup { kFloor = 1, kWall = 2, kUndercarriage = 4, kUpperBody = 8 };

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
  const std::vector<RigidBody> bodies = rigid_bodies(robot, settings);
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

  body_ = std::make_unique<btMultiBody>(count - 1, bodies[0].mass, to_bullet(bodies[0].inertia),
                                        !robot.wheels, false);
  base_from_foot_ = bodies[0].foot_from_body.inverse();
  body_->setBaseWorldTransform(to_bullet(to_pose(world_from_foot) * bodies[0].foot_from_body));
  for (int i = 1; i < count; ++i) add_joint(bodies, i, robot.links[bodies[i].link].joint);
  body_->finalizeMultiDof();
  body_->setLinearDamping(0);
  body_->setAngularDamping(0);
  body_->setHasSelfCollision(false);
  for (int i = 0; i < joints.size(); ++i) body_->setJointPos(joint_of_link_[robot.chain[i]], joints[i]);
  world_->addMultiBody(body_.get());
  for (int i = 0; i < count; ++i)
    add_collider(bodies[i], i - 1, bodies[i].is_wheel ? settings.wheel_friction : 0);
  btAlignedObjectArray<btQuaternion> rotations;
  btAlignedObjectArray<btVector3> origins;
  body_->forwardKinematics(rotations, origins);
  body_->updateCollisionObjectWorldTransforms(rotations, origins);
  for (int i = 1; i < count; ++i) add_motor(i - 1, robot.links[bodies[i].link].joint);
  add_floor();
}

BulletWorld::~BulletWorld() {
  const std::lock_guard lock(construction_mutex);
  world_.reset();
}

void BulletWorld::add_joint(const std::vector<RigidBody>& bodies, int index, const Joint& joint) {
  const RigidBody& body = bodies[index];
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
  joint_of_link_[body.link] = index - 1;
}

void BulletWorld::add_motor(int index, const Joint& joint) {
  auto motor = std::make_unique<btMultiBodyJointMotor>(body_.get(), index, 0, joint.max_effort * period_);
  motors_.push_back(motor.get());
  world_->addMultiBodyConstraint(constraints_.emplace_back(std::move(motor)).get());
  if (joint.kind == Joint::Kind::kContinuous) return;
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
  shapes_.back()->setMargin(0.001);  // The margin rounds the corners.
  return shapes_.back().get();
}

btCollisionShape* BulletWorld::make_compound(const std::vector<Shape>& shapes) {
  auto compound = std::make_unique<btCompoundShape>(shapes.size() > 8);
  for (const Shape& shape : shapes)
    compound->addChildShape(to_bullet(shape.link_from_shape), make_shape(shape));
  return shapes_.emplace_back(std::move(compound)).get();
}

void BulletWorld::add_collider(const RigidBody& body, int index, double friction) {
  auto collider = std::make_unique<btMultiBodyLinkCollider>(body_.get(), index);
  // A motor holds only a link that has a collider, so a shapeless link gets one that meets nothing.
  const Shape speck{Shape::Kind::kSphere, Vector3::Constant(0.01)};
  collider->setCollisionShape(body.shapes.empty() ? make_shape(speck) : make_compound(body.shapes));
  collider->setFriction(friction);
  const bool low = !body_->hasFixedBase() && (index < 0 || body.is_wheel);
  const int meets = body.shapes.empty() || body.is_wheel ? 0 : kWall;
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

Pose BulletWorld::world_from_foot() const {
  const btQuaternion rotation = body_->getWorldToBaseRot().inverse();
  const btVector3& position = body_->getBasePos();
  return Pose{{rotation.w(), rotation.x(), rotation.y(), rotation.z()},
              {position.x(), position.y(), position.z()}} *
         base_from_foot_;
}

}  // namespace plumbline
