#pragma once

#include <vector>

#include "plant.hpp"

namespace plumbline {

/// Links that move as one. Its frame is at their centre of mass, along their principal axes, as Bullet needs.
struct RigidBody {
  int link = 0;     ///< The link whose joint moves the body.
  int parent = -1;  ///< Index of an earlier body.
  bool is_wheel = false;
  Pose foot_from_body;  ///< With all joints at zero.
  Pose link_from_body;
  double mass = 0;
  Vector3 inertia = Vector3::Zero();
  std::vector<Shape> shapes;  ///< Placed in the body's frame.
};

/// Merges the links between the head's joints and the wheels' into bodies, the base first, and adds the
/// device's mass. Wheels become spheres, which turn on the spot without wandering, and a base that could not
/// stand gets casters.
std::vector<RigidBody> rigid_bodies(const RobotModel& robot, const PlantSettings& settings);

}  // namespace plumbline
