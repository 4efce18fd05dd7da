#pragma once

#include <vector>

#include "base_drive.hpp"

namespace plumbline {

Shape sphere(const Vector3& centre, double radius);

/// Whether a base can stand and drive on its wheels, with its centre of mass above `centre`. A differential
/// base may count on casters.
bool wheels_carry(const RobotModel& robot, const BaseDrive& drive, const Vector2& centre);

/// Arranges the frictionless shapes of a base, given in the foot frame, so that they leave the load on its
/// wheels. A differential base rests on one caster under its heavy end, and all others just clear
/// the floor; an end that has none gets one. Returns whether the file has casters, but only at the light end.
bool stand_on_wheels(const RobotModel& robot, const BaseDrive& drive, const Vector2& centre,
                     std::vector<Shape>& shapes, std::vector<Hull>& hulls);

}  // namespace plumbline
