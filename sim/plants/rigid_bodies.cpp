#include "rigid_bodies.hpp"

#include <algorithm>
#include <cmath>

#include "geometry/algebra.hpp"
#include "geometry/rotation.hpp"
#include "undercarriage.hpp"

namespace plumbline {
namespace {

constexpr double kLeastMass = 1e-3;        // kg: a body with less has a placeholder for a mass.
constexpr double kBallInertia = 0.005;     // m^2 for each kg: a solid ball 22 cm across.
constexpr double kPlanarAcceleration = 5;  // m/s^2, about what rubber wheels could give.

/// Mass moments about the foot frame's origin.
struct Moments {
  double mass = 0;
  Vector3 first = Vector3::Zero();
  Matrix3 second = Matrix3::Zero();

  void add(double part, const Vector3& centre, const Matrix3& inertia) {
    mass += part;
    first += part * centre;
    second += inertia - part * skew(centre) * skew(centre);
  }
};

/// The link's own, unless no solid of its mass between a millimetre and some metres across could have it.
Matrix3 credible_inertia(const Link& link) {
  constexpr double kLeast = 1e-7;  // m^2 for each kg.
  constexpr double kMost = 4;
  const Vector3 diagonal = link.inertia.diagonal();
  const bool credible =
      link.inertia.allFinite() && diagonal.minCoeff() >= kLeast * link.mass &&
      link.inertia.cwiseAbs().maxCoeff() <= std::min(kMost * link.mass, diagonal.maxCoeff());
  return credible ? link.inertia : kBallInertia * link.mass * Matrix3::Identity();
}

void move_to_principal_axes(const Moments& moments, const Pose& foot_from_link, RigidBody& body) {
  const Vector3 centre = moments.first / moments.mass;
  Spectrum spectrum = symmetric_spectrum(moments.second + moments.mass * skew(centre) * skew(centre));
  if (spectrum.vectors.determinant() < 0) spectrum.vectors.col(0) *= -1;
  body.mass = moments.mass;
  body.inertia = spectrum.values.cwiseMax(1e-5);
  body.foot_from_body = {Quaternion(spectrum.vectors).normalized(), centre};
  if (body.wheel && body.wheel->is_omni) {
    // Bullet frees a surface along an axis of its body. The axle is made level, so the free direction is too.
    const Vector3 rolling(body.wheel->rolling.x(), body.wheel->rolling.y(), 0);
    Matrix3 axes;
    axes << Vector3::UnitZ(), rolling, Vector3::UnitZ().cross(rolling);
    body.foot_from_body.rotation = Quaternion(axes);
    body.inertia = {body.inertia.minCoeff(), body.inertia.minCoeff(), body.inertia.maxCoeff()};
    body.joint.axis = foot_from_link.rotation.conjugate() * Vector3(axes.col(2));
  }
  body.link_from_body = foot_from_link.inverse() * body.foot_from_body;
  const Pose body_from_foot = body.foot_from_body.inverse();
  for (Shape& shape : body.shapes) shape.link_from_shape = body_from_foot * shape.link_from_shape;
  for (Hull& hull : body.hulls) {
    for (Vector3& corner : hull) corner = body_from_foot * corner;
  }
}

void add_shapes(const Link& link, const Pose& foot_from_link, RigidBody& body) {
  for (Shape shape : link.collisions) {
    shape.link_from_shape = foot_from_link * shape.link_from_shape;
    body.shapes.push_back(shape);
  }
  for (const Hull& hull : link.collision_hulls) {
    if (hull.empty()) continue;
    for (Vector3& corner : body.hulls.emplace_back(hull)) corner = foot_from_link * corner;
  }
}

/// Bodies in the foot frame, before they get frames of their own.
struct Assembly {
  Assembly(const RobotModel& robot, const PlantSettings& settings, const std::vector<DrivenWheel>& wheels,
           const std::vector<Pose>& foot_from_link) {
    std::vector<int> body_of_link;
    for (int i = 0; i < std::ssize(robot.links); ++i) {
      const Link& link = robot.links[i];
      const Pose& pose = foot_from_link[i];
      const auto wheel = std::ranges::find(wheels, i, &DrivenWheel::link);
      int body = i == 0 ? -1 : body_of_link[link.parent];
      if (i == 0 || wheel != wheels.end() || std::ranges::count(robot.chain, i) > 0 ||
          follows_chain(robot, i)) {
        bodies.push_back({.link = i, .parent = body, .joint = link.joint});
        moments.emplace_back();
        body = static_cast<int>(bodies.size()) - 1;
      }
      body_of_link.push_back(body);
      const Matrix3 axes = pose.rotation.toRotationMatrix();
      if (link.mass > 0 && std::isfinite(link.mass))
        moments[body].add(link.mass, pose * link.centre_of_mass,
                          axes * credible_inertia(link) * axes.transpose());
      const auto roller = std::ranges::find(robot.rollers, i, &Roller::link);
      if (wheel != wheels.end()) {
        bodies[body].wheel = *wheel;
        bodies[body].shapes.push_back(sphere(pose.translation, wheel->radius));
      } else if (roller != robot.rollers.end() && roller->kind == Roller::Kind::kCaster &&
                 roller->radius > 0) {
        bodies[0].shapes.push_back(
            sphere({pose.translation.x(), pose.translation.y(), roller->radius}, roller->radius));
      } else if (!bodies[body].wheel) {
        add_shapes(link, pose, bodies[body]);
      }
    }
    for (size_t i = 0; i < bodies.size(); ++i) {
      // A body that the URDF gives no mass becomes a solid ball.
      const double mass = i == 0 ? 10 : 0.2;
      if (moments[i].mass < kLeastMass)
        moments[i].add(mass, foot_from_link[bodies[i].link].translation,
                       kBallInertia * mass * Matrix3::Identity());
      unladen.add(moments[i].mass, moments[i].first / moments[i].mass, Matrix3::Zero());
      if (static_cast<int>(i) == body_of_link[robot.head]) {
        moments[i].add(settings.device_mass, foot_from_link[robot.head] * settings.device_in_head,
                       Matrix3::Zero());
      }
      whole.add(moments[i].mass, moments[i].first / moments[i].mass, Matrix3::Zero());
    }
  }

  std::vector<RigidBody> bodies;
  std::vector<Moments> moments;
  Moments whole;
  Moments unladen;  ///< Without the device.
};

void mount_on_planar_motor(double force, std::vector<RigidBody>& bodies) {
  const auto stage = [&](int parent, const Vector3& axis) {
    return RigidBody{.parent = parent,
                     .joint = {.kind = Joint::Kind::kPrismatic,
                               .axis = axis,
                               .lower = -INFINITY,
                               .upper = INFINITY,
                               .max_effort = force},
                     .mass = kLeastMass,
                     .inertia = Vector3::Constant(kBallInertia * kLeastMass)};
  };
  const std::vector<RigidBody> stages{stage(-1, Vector3::UnitZ()), stage(0, Vector3::UnitX()),
                                      stage(1, Vector3::UnitY())};
  bodies[0].joint = {.kind = Joint::Kind::kContinuous, .max_effort = force * kPlanarLever};
  bodies[0].link_from_body = bodies[0].foot_from_body;
  for (RigidBody& body : bodies) body.parent += static_cast<int>(stages.size());
  bodies.insert(bodies.begin(), stages.begin(), stages.end());
}

}  // namespace

bool follows_chain(const RobotModel& robot, int link) {
  const Joint& joint = robot.links[link].joint;
  return joint.kind != Joint::Kind::kFixed && std::ranges::count(robot.chain, joint.leader) > 0;
}

RigidRobot rigid_robot(const RobotModel& robot, const PlantSettings& settings) {
  const std::vector<Pose> foot_from_link = robot.foot_from_links(JointVector::Zero(robot.chain.size()));
  const BaseDrive drive(robot);
  Assembly assembly(robot, settings, drive.wheels, foot_from_link);
  const auto centre = [](const Moments& moments) -> Vector2 {
    return moments.first.head<2>() / moments.mass;
  };
  RigidRobot rigid{.has_planar_motor =
                       robot.drives() && !wheels_carry(robot, drive, centre(assembly.unladen))};
  if (rigid.has_planar_motor) {
    assembly = Assembly(robot, settings, {}, foot_from_link);
  } else if (robot.drives()) {
    rigid.is_propped = stand_on_wheels(robot, drive, centre(assembly.whole), assembly.bodies[0].shapes,
                                       assembly.bodies[0].hulls);
  }
  rigid.bodies = std::move(assembly.bodies);
  for (size_t i = 0; i < rigid.bodies.size(); ++i) {
    RigidBody& body = rigid.bodies[i];
    if (body.wheel) {
      // A geared motor's rotor, which URDF has no field for. With wheels far lighter than the body, the
      // solver does not converge and the robot creeps.
      const Vector3 axle(-body.wheel->rolling.y(), body.wheel->rolling.x(), 0);
      const double rotor = 0.2 * assembly.whole.mass * square(body.wheel->radius);
      assembly.moments[i].second += rotor * axle * axle.transpose();
    } else if (follows_chain(robot, body.link)) {
      // A linkage moves it, so it has no stops of its own and at least its leader's strength.
      body.joint.max_effort =
          std::max(body.joint.max_effort, robot.links[body.joint.leader].joint.max_effort);
      body.joint.lower = -INFINITY;
    }
    move_to_principal_axes(assembly.moments[i], foot_from_link[body.link], body);
  }
  if (rigid.has_planar_motor) mount_on_planar_motor(kPlanarAcceleration * assembly.whole.mass, rigid.bodies);
  for (RigidBody& body : rigid.bodies) body.joint.max_effort *= settings.motor_strength;
  return rigid;
}

}  // namespace plumbline
