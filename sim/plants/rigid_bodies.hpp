#pragma once

#include <optional>
#include <vector>

#include "plant.hpp"

namespace plumbline {

inline constexpr double kPlanarLever = 0.3;  ///< m: turns the planar motor's force into its torque.

/// Links that move as one. Its frame is at their centre of mass, along their principal axes, as Bullet needs.
struct RigidBody {
  int link = -1;    ///< The link whose joint moves the body; none in a planar motor.
  int parent = -1;  ///< Index of an earlier body.
  Joint joint;
  std::optional<DrivenWheel> wheel;  ///< An omni wheel's body has its z along the axle.
  Pose foot_from_body;               ///< With the chain's joints at zero.
  Pose link_from_body;
  double mass = 0;
  Vector3 inertia = Vector3::Zero();
  std::vector<Shape> shapes;  ///< Placed in the body's frame.
  std::vector<Hull> hulls;    ///< Likewise.
};

struct RigidRobot {
  /// The base comes first. With a planar motor the ground does, then a slide along x, one along y, and the
  /// base turning on that.
  std::vector<RigidBody> bodies;
  bool has_planar_motor = false;
  bool is_propped = false;  ///< It stands only on a caster that its file lacks.
};

/// Whether a link's joint mimics one of the chain.
bool follows_chain(const RobotModel& robot, int link);

/// Merges the links between the joints that move (the chain's, their mimics and the driven wheels') into
/// bodies, and adds the device's mass. Wheels become spheres, which turn on the spot without wandering.
RigidRobot rigid_robot(const RobotModel& robot, const PlantSettings& settings);

}  // namespace plumbline
