#pragma once

#include <filesystem>
#include <string>

#include "plumbline/files.hpp"
#include "pose_conventions.hpp"

namespace plumbline {

struct PoseSource {
  std::filesystem::path path;
  PoseFileOptions options;
  PoseConventions conventions;
};

struct PosePair {
  PoseLog robot;
  PoseLog device;
  std::string robot_columns;   ///< The reading that was guessed, as PoseFileOptions spells it; else empty.
  std::string device_columns;  ///< Likewise.
};

/// Reads and converts two recordings of one motion. A file whose columns can be read in several ways is read
/// in the way that fits the other, with a warning. Throws InputError if none fits, or several do.
PosePair read_pose_pair(const PoseSource& robot, const PoseSource& device);

}  // namespace plumbline
