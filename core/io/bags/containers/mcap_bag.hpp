#pragma once

#include "byte_file.hpp"
#include "io/bags/bag.hpp"

namespace plumbline {

/// Reads a file that starts with MCAP's magic bytes. Messages call it `name`.
std::unique_ptr<Bag> open_mcap(const std::filesystem::path& name, std::unique_ptr<ByteFile> file);

}  // namespace plumbline
