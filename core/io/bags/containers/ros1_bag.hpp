#pragma once

#include "io/bags/bag.hpp"

namespace plumbline {

/// A bag of version 2.0: plain, bz2 or lz4, with or without its index.
std::unique_ptr<Bag> open_ros1_bag(const std::filesystem::path& path);

}  // namespace plumbline
