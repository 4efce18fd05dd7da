#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace plumbline {

struct Ros2Folder {
  std::vector<std::filesystem::path> parts;  ///< At least one, in the order of recording.
  std::vector<std::string> warnings;
};

/// The storage files that metadata.yaml lists or, failing that, those that are there. Nothing else is taken
/// from it, since the files describe themselves and it may be stale.
Ros2Folder list_ros2_folder(const std::filesystem::path& folder, const std::filesystem::path& metadata);

}  // namespace plumbline
