#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "plumbline/robot_model.hpp"

namespace plumbline {

/// A URDF's <mesh> element.
struct MeshReference {
  int link = 0;
  std::string uri;
  Vector3 scale = Vector3::Ones();
  Pose link_from_mesh;
  bool is_collision = false;
  std::optional<std::array<float, 3>> color;  ///< For triangles that their file gives none.
};

/// Fills the links' `visual_meshes`, `collision_hulls` and `lacks_mesh`; their shapes must be there already.
/// A link's visual and collision meshes stand in for each other. Meshes that cannot be used share one
/// warning.
void load_meshes(const std::filesystem::path& urdf, const std::vector<MeshReference>& references,
                 RobotModel& robot);

}  // namespace plumbline
