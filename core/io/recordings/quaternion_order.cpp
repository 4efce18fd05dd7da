#include "quaternion_order.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <sstream>
#include <vector>

#include "io/bags/bag_sources.hpp"
#include "io/text/text.hpp"

namespace plumbline {
namespace {

constexpr size_t kHeaderBytes = 16384;  // Room for the comments that exports put before their header.
constexpr std::string_view kAxes = "xyzwxyzw";

std::vector<std::string> names_in(std::string header) {
  const bool spaced = header.find_first_of(",;\t") == std::string::npos;
  std::ranges::replace_if(
      header, [&](char letter) { return letter == ';' || letter == '\t' || (spaced && letter == ' '); }, ',');
  std::vector<std::string> names;
  std::istringstream fields(header);
  for (std::string field; std::getline(fields, field, ',');) {
    if (!trim(field).empty()) names.emplace_back(trim(field));
  }
  return names;
}

struct NamedQuaternion {
  std::ptrdiff_t column = 0;
  int order = 0;
};

std::optional<NamedQuaternion> find_quaternion(const std::vector<std::string>& names) {
  for (std::ptrdiff_t first = 0; first + 4 <= std::ssize(names); ++first) {
    const std::string name = lowercase(names[first]);
    // Bare letters could as well be a position and Fanuc's w.
    for (size_t place = 0; name.size() > 1 && place < name.size(); ++place) {
      const size_t axis = kAxes.find(name[place]);
      bool follows = axis != std::string_view::npos;
      for (int i = 1; follows && i < 4; ++i) {
        std::string expected = name;
        expected[place] = kAxes[axis + i];
        follows = lowercase(names[first + i]) == expected;
      }
      if (follows) return NamedQuaternion{first, static_cast<int>((4 - axis) % 4)};
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<int> named_quaternion_order(const std::string& header) {
  const auto found = find_quaternion(names_in(header));
  return found ? std::optional(found->order) : std::nullopt;
}

std::optional<int> quaternion_order_in_file(const std::filesystem::path& path) {
  if (is_bag_source(path.string())) return 0;
  if (std::error_code error; !std::filesystem::is_regular_file(path, error)) return std::nullopt;
  std::string start(kHeaderBytes, '\0');
  std::ifstream file(path, std::ios::binary);
  start.resize(file.read(start.data(), kHeaderBytes).gcount());
  std::optional<int> order;
  std::istringstream lines(start);
  for (std::string line; std::getline(lines, line);) {
    if (const auto named = named_quaternion_order(line)) order = named;
  }
  return order;
}

std::string with_quaternion_order(const std::string& header, int order) {
  std::vector<std::string> names = names_in(header);
  const auto found = find_quaternion(names);
  if (!found) return header;
  const auto first = names.begin() + found->column;
  std::rotate(first, first + (4 + found->order - order) % 4, first + 4);
  return fmt::format("{}", fmt::join(names, ","));
}

}  // namespace plumbline
