#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

namespace plumbline {

/// The file that a URDF means by a path or a file:// or package:// address. A package is sought in the
/// folders above the URDF, then in ROS_PACKAGE_PATH and AMENT_PREFIX_PATH.
std::optional<std::filesystem::path> find_mesh(const std::filesystem::path& urdf, std::string_view uri);

}  // namespace plumbline
