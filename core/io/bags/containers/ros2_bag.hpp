#pragma once

#include "io/bags/bag.hpp"

namespace plumbline {

/// Opens a rosbag2 folder, its metadata.yaml, or one SQLite or MCAP file, which may be packed with zstd.
std::unique_ptr<Bag> open_ros2_bag(const std::filesystem::path& path);

}  // namespace plumbline
