#include "mesh_paths.hpp"

#include <algorithm>
#include <cstdlib>
#include <string>
#include <vector>

#include "io/text/text.hpp"

namespace plumbline {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> folders_in(const char* variable) {
  std::vector<fs::path> folders;
  const char* value = std::getenv(variable);
  for (const std::string& folder : split(value == nullptr ? "" : value, ':')) {
    if (!folder.empty()) folders.emplace_back(folder);
  }
  return folders;
}

/// Nearest first, both as the path is written and with its links followed.
std::vector<fs::path> folders_above(const fs::path& file) {
  std::vector<fs::path> folders;
  std::error_code error;
  for (fs::path path : {fs::absolute(file, error).lexically_normal(), fs::canonical(file, error)}) {
    while (path.has_relative_path()) folders.push_back(path = path.parent_path());
  }
  return folders;
}

std::vector<fs::path> places_in_package(const fs::path& urdf, std::string_view address) {
  const size_t slash = address.find('/');
  if (slash == std::string_view::npos) return {};
  const fs::path package = address.substr(0, slash);
  const fs::path inside = fs::path(address.substr(slash)).relative_path();
  const std::vector<fs::path> above = folders_above(urdf);
  std::vector<fs::path> places;
  places.reserve(2 * above.size());
  for (const fs::path& folder : above) places.push_back(folder / package / inside);
  for (const fs::path& folder : folders_in("ROS_PACKAGE_PATH")) {
    places.push_back(folder / package / inside);
    if ((folder / "").parent_path().filename() == package) places.push_back(folder / inside);
  }
  for (const fs::path& prefix : folders_in("AMENT_PREFIX_PATH"))
    places.push_back(prefix / "share" / package / inside);
  // A package's folder is often renamed, as an unpacked archive's is.
  for (const fs::path& folder : above) places.push_back(folder / inside);
  return places;
}

}  // namespace

std::optional<fs::path> find_mesh(const fs::path& urdf, std::string_view uri) {
  const auto drop = [&](std::string_view prefix) {
    const bool found = uri.starts_with(prefix);
    if (found) uri.remove_prefix(prefix.size());
    return found;
  };
  uri = trim(uri);
  drop("file://");
  std::vector<fs::path> places;
  if (drop("package://") || drop("model://")) {
    places = places_in_package(urdf, uri);
  } else if (const size_t end = uri.find(')'); uri.starts_with("$(find ") && end != std::string_view::npos) {
    constexpr size_t kStart = std::string_view("$(find ").size();
    places =
        places_in_package(urdf, std::string(uri.substr(kStart, end - kStart)).append(uri.substr(end + 1)));
  } else if (!uri.empty()) {
    // Exporters write paths from the URDF's folder or from the package's, which is above it.
    for (const fs::path& folder : folders_above(urdf)) places.push_back(folder / uri);
  }
  std::error_code error;
  for (const fs::path& place : places) {
    if (fs::exists(place, error)) return place;
  }
  return std::nullopt;
}

}  // namespace plumbline
