#include "rigid_bodies.hpp"

#include <algorithm>

#include "geometry/algebra.hpp"
#include "geometry/outline.hpp"
#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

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

double lowest_point(const Shape& shape) {
  return shape.link_from_shape.translation.z() -
         half_extent(shape, shape.link_from_shape.rotation.conjugate() * Vector3::UnitZ());
}

Shape sphere(const Vector3& centre, double radius) {
  return {Shape::Kind::kSphere, Vector3::Constant(2 * radius), {Quaternion::Identity(), centre}};
}

/// One caster under the heavy end, and one just clear of the floor at the other: four level contacts would
/// take the load off the wheels.
void add_missing_casters(double centre_x, double track, std::vector<Shape>& base) {
  constexpr double kRadius = 0.01;
  for (const double side : {-1.0, 1.0}) {
    const bool supported = std::ranges::any_of(base, [&](const Shape& shape) {
      return lowest_point(shape) < 0.005 && side * shape.link_from_shape.translation.x() > 0.01;
    });
    const double clearance = side == (centre_x > 0 ? 1 : -1) ? 0 : 0.0005;
    if (!supported)
      base.push_back(sphere({side * (track / 2 + std::abs(centre_x)), 0, kRadius + clearance}, kRadius));
  }
}

void move_to_principal_axes(const Moments& moments, const Pose& foot_from_link, RigidBody& body) {
  const Vector3 centre = moments.first / moments.mass;
  Spectrum spectrum = symmetric_spectrum(moments.second + moments.mass * skew(centre) * skew(centre));
  if (spectrum.vectors.determinant() < 0) spectrum.vectors.col(0) *= -1;
  body.mass = moments.mass;
  body.inertia = spectrum.values.cwiseMax(1e-5);
  body.foot_from_body = {Quaternion(spectrum.vectors).normalized(), centre};
  body.link_from_body = foot_from_link.inverse() * body.foot_from_body;
  for (Shape& shape : body.shapes)
    shape.link_from_shape = body.foot_from_body.inverse() * shape.link_from_shape;
}

}  // namespace

std::vector<RigidBody> rigid_bodies(const RobotModel& robot, const PlantSettings& settings) {
  const std::vector<Pose> foot_from_link = robot.foot_from_links(JointVector::Zero(robot.chain.size()));
  std::vector<RigidBody> bodies;
  std::vector<Moments> moments;
  std::vector<int> body_of_link;
  for (int i = 0; i < std::ssize(robot.links); ++i) {
    const Link& link = robot.links[i];
    const bool is_wheel = robot.wheels && (i == robot.wheels->left || i == robot.wheels->right);
    int body = i == 0 ? -1 : body_of_link[link.parent];
    if (i == 0 || is_wheel || std::ranges::find(robot.chain, i) != robot.chain.end()) {
      bodies.push_back({.link = i, .parent = body, .is_wheel = is_wheel});
      moments.emplace_back();
      body = static_cast<int>(bodies.size()) - 1;
    }
    body_of_link.push_back(body);
    const Matrix3 axes = foot_from_link[i].rotation.toRotationMatrix();
    moments[body].add(link.mass, foot_from_link[i] * link.centre_of_mass,
                      axes * link.inertia * axes.transpose());
    if (is_wheel) bodies[body].shapes.push_back(sphere(foot_from_link[i].translation, robot.wheels->radius));
    if (bodies[body].is_wheel) continue;
    for (Shape shape : link.collisions) {
      shape.link_from_shape = foot_from_link[i] * shape.link_from_shape;
      bodies[body].shapes.push_back(shape);
    }
  }
  Moments whole;
  for (size_t i = 0; i < bodies.size(); ++i) {
    // A body that the URDF gives no mass becomes a solid ball.
    const double mass = i == 0 ? 10 : 0.2;
    if (moments[i].mass <= 0)
      moments[i].add(mass, foot_from_link[bodies[i].link].translation, 0.005 * mass * Matrix3::Identity());
    if (static_cast<int>(i) == body_of_link[robot.head]) {
      moments[i].add(settings.device_mass, foot_from_link[robot.head] * settings.device_in_head,
                     Matrix3::Zero());
    }
    whole.add(moments[i].mass, moments[i].first / moments[i].mass, Matrix3::Zero());
  }
  for (size_t i = 0; i < bodies.size(); ++i) {
    // A geared motor's rotor, which URDF has no field for. With wheels far lighter than the body, the solver
    // does not converge and the robot creeps.
    if (bodies[i].is_wheel) moments[i].second(1, 1) += 0.2 * whole.mass * square(robot.wheels->radius);
  }
  if (robot.wheels) add_missing_casters(whole.first.x() / whole.mass, robot.wheels->track, bodies[0].shapes);
  for (size_t i = 0; i < bodies.size(); ++i)
    move_to_principal_axes(moments[i], foot_from_link[bodies[i].link], bodies[i]);
  return bodies;
}

}  // namespace plumbline
