#pragma once

#include <filesystem>
#include <optional>
#include <string>

// An order is the number of places by which x y z w is shifted to the right: 0 for xyzw, 1 for wxyz.

namespace plumbline {

/// The order of the four neighbouring names in a header line that differ only in x, y, z and w.
std::optional<int> named_quaternion_order(const std::string& header);
/// The same for the header of a text file, or a bag's fields. Nothing for a pipe, which cannot be read twice.
std::optional<int> quaternion_order_in_file(const std::filesystem::path& path);
/// The header with those four names in another order.
std::string with_quaternion_order(const std::string& header, int order);

}  // namespace plumbline
