#pragma once

#include "io/bags/bag.hpp"

namespace plumbline {

/// Reads one of rosbag2's SQLite files, of any version. Messages call it `name`.
std::unique_ptr<Bag> open_sqlite_bag(const std::filesystem::path& name, const std::filesystem::path& file);

}  // namespace plumbline
