#include "ros2_folder.hpp"

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <cctype>
#include <cstring>
#include <set>

#include "io/text/text.hpp"
#include "plumbline/error.hpp"

namespace plumbline {
namespace {

namespace fs = std::filesystem;

/// It grows with the parts and with the publishers of each topic.
constexpr size_t kMetadataBytes = limits::kSettingsFileBytes;

std::string unpacked_name(const fs::path& name) {
  return (name.extension() == ".zstd" ? name.stem() : name).string();
}

/// Without ".zstd", and with part 10 after part 9.
std::vector<std::string> names_present(const fs::path& folder) {
  std::set<std::string> found;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    const std::string name = unpacked_name(entry->path().filename());
    if (!name.starts_with('.') && (name.ends_with(".db3") || name.ends_with(".mcap"))) found.insert(name);
  }
  if (error)
    throw InputError(
        fmt::format("{}: cannot list the folder ({}). Check the path.", folder.string(), error.message()));
  std::vector<std::string> names(found.begin(), found.end());
  std::ranges::sort(names, [](const auto& a, const auto& b) { return strverscmp(a.c_str(), b.c_str()) < 0; });
  return names;
}

/// None if the file cannot be read. Versions before 4 put the folder's name first, and it may have changed.
std::vector<std::string> names_listed(const fs::path& metadata) {
  try {
    const YAML::Node root = YAML::Load(read_text(metadata, kMetadataBytes).content);
    std::vector<std::string> names;
    for (const YAML::Node& entry : root["rosbag2_bagfile_information"]["relative_file_paths"])
      names.push_back(fs::path(entry.as<std::string>()).filename().string());
    return names;
  } catch (const std::runtime_error&) {
    return {};
  }
}

/// The file under this name, or else packed or unpacked since; empty if there is none.
fs::path find_part(const fs::path& folder, const std::string& name) {
  std::error_code absent;
  for (const std::string& spelling : {name, unpacked_name(name), name + ".zstd"})
    if (fs::is_regular_file(folder / spelling, absent)) return folder / spelling;
  return {};
}

/// What the parts of one recording share: "walk_12.db3" gives "walk.db3". Where the counter comes first, a
/// time follows, so all digits go.
std::string family(std::string name) {
  const auto is_digit = [](unsigned char letter) { return std::isdigit(letter) != 0; };
  const size_t dot = name.rfind('.');
  const size_t bar = name.find_last_not_of("0123456789", dot - 1);
  if (is_digit(name[0]) && name[name.find_first_not_of("0123456789")] == '_') {
    std::erase_if(name, is_digit);
  } else if (bar != std::string::npos && name[bar] == '_') {
    name.erase(bar, dot - bar);
  }
  return name;
}

}  // namespace

Ros2Folder list_ros2_folder(const fs::path& folder, const fs::path& metadata) {
  Ros2Folder result;
  const auto warn = [&](const std::string& text) {
    result.warnings.push_back(folder.string() + ": " + text);
  };
  const std::vector<std::string> present = names_present(folder);
  std::set<std::string> listed;
  for (const std::string& name : names_listed(metadata)) {
    if (!listed.insert(unpacked_name(name)).second) continue;
    const fs::path part = find_part(folder, name);
    if (part.empty()) warn(fmt::format("the part {} is missing, and so are its messages.", quote(name)));
    if (!part.empty()) result.parts.push_back(part);
  }
  if (!result.parts.empty()) {
    for (const std::string& name : present)
      if (!listed.contains(name))
        warn(fmt::format("{} is not listed in metadata.yaml, so it is not read.", quote(name)));
    return result;
  }

  result.warnings.clear();
  for (const std::string& name : present) {
    if (family(name) != family(present[0])) {
      throw InputError(fmt::format("{}: it holds several recordings, such as {} and {}. Name one of them.",
                                   folder.string(), quote(present[0]), quote(name)));
    }
    if (const fs::path part = find_part(folder, name); !part.empty()) result.parts.push_back(part);
  }
  if (result.parts.empty()) {
    throw InputError(
        fmt::format("{}: the folder has no .db3 or .mcap file. Name a rosbag2 folder, or a bag's file.",
                    folder.string()));
  }
  std::error_code absent;
  warn(fmt::format("{}, so the recording may be incomplete. The files that are there ({}) are read.",
                   fs::exists(metadata, absent) ? "metadata.yaml is damaged or lists other files"
                                                : "there is no metadata.yaml",
                   result.parts.size()));
  return result;
}

}  // namespace plumbline
