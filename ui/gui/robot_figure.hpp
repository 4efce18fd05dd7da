#pragma once

#include <vector>

#include "plumbline/robot_model.hpp"

namespace plumbline {

/// What is drawn for a link, in its frame.
struct LinkFigure {
  std::vector<Shape> shapes;
  std::vector<Mesh> meshes;
};

/// A figure for each link. Meshes are simplified until software can draw them all in a frame, and a link
/// whose mesh is missing becomes sticks to its neighbours.
std::vector<LinkFigure> robot_figure(const RobotModel& robot);

/// The box around a figure at rest, in the foot frame.
Eigen::AlignedBox3d extent_of(const RobotModel& robot, const std::vector<LinkFigure>& figure);

}  // namespace plumbline
