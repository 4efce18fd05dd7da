#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "plumbline/robot_model.hpp"

namespace plumbline {

/// What a mesh file holds, in its own frame with its unit applied.
struct MeshFile {
  struct Part {
    Mesh mesh;
    bool has_color = false;
  };
  std::vector<Part> parts;
  std::string fault;  ///< Why there are no parts, as in "is damaged".
};

/// Reads STL, COLLADA or OBJ. assimp crashes or loops on some damaged files, so it runs in a child process
/// with limits on time and memory.
MeshFile read_mesh_file(const std::filesystem::path& path);

}  // namespace plumbline
