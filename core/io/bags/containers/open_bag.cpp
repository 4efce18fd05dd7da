#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <fstream>

#include "byte_file.hpp"
#include "io/bags/bag.hpp"
#include "io/text/text.hpp"
#include "plumbline/error.hpp"
#include "ros1_bag.hpp"
#include "ros1_record.hpp"
#include "ros2_bag.hpp"

namespace plumbline {
namespace {

namespace fs = std::filesystem;

constexpr size_t kStartBytes = 32;
constexpr std::string_view kMetadata = "metadata.yaml";
constexpr std::string_view kZstdMagic = "\x28\xB5\x2F\xFD";

bool has_ros2_extension(const fs::path& path) {
  constexpr std::array kEndings = {".mcap", ".db3", ".mcap.zstd", ".db3.zstd"};
  const std::string name = lowercase(path.filename().string());
  return std::ranges::any_of(kEndings, [&](const char* ending) { return name.ends_with(ending); });
}

bool has_ros1_extension(const fs::path& path) {
  const std::string name = lowercase(path.filename().string());
  return name.ends_with(".bag") || name.ends_with(".bag.active");
}

/// Of any version.
bool starts_as_ros1(std::string_view start) {
  return start.starts_with("#ROSBAG V") || start.starts_with("#ROSRECORD V") ||
         start.starts_with("#ROSLOG V");
}

bool starts_as_ros2(std::string_view start) {
  return start.starts_with("\x89MCAP") || start.starts_with("SQLite format 3");
}

/// A recorder that crashed leaves its files without the metadata.
bool is_ros2_folder(const fs::path& folder) {
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    if (entry->path().filename() == kMetadata || has_ros2_extension(entry->path())) return true;
  }
  return false;
}

std::string_view why_not_a_bag(std::string_view start) {
  if (start.empty()) return "the file is empty. Use another copy.";
  if (ros1::kMagic.starts_with(start))
    return "the bag is cut short before its first message. Use another copy.";
  if (starts_as_ros1(start))
    return "this ROS 1 bag is not of version 2.0. Run `rosbag fix` on it, which writes that version.";
  if (start.starts_with("version https://git-lfs"))
    return "this is a Git LFS pointer, and not the bag itself. Run `git lfs pull`.";
  return "this does not start as a ROS 1 bag, an MCAP file or a rosbag2 database does. If it is an archive, "
         "unpack it first.";
}

}  // namespace

bool is_bag(const fs::path& path) {
  std::error_code error;
  if (fs::is_directory(path, error)) return is_ros2_folder(path);
  if (has_ros1_extension(path) || has_ros2_extension(path) || path.filename() == kMetadata) return true;
  // What is read from a pipe would be lost to the reader of text.
  if (!fs::is_regular_file(path, error)) return false;
  std::string start(kStartBytes, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), kStartBytes);
  return starts_as_ros1(start) || starts_as_ros2(start);
}

std::unique_ptr<Bag> open_bag(const fs::path& path) {
  std::error_code error;
  if (fs::is_directory(path, error) || path.filename() == kMetadata) return open_ros2_bag(path);
  ByteFile file(path);
  std::vector<std::byte> bytes;
  if (!file.read_at(0, std::min<std::uint64_t>(kStartBytes, file.size()), bytes))
    throw InputError(fmt::format("{}: cannot read the file. Check the medium.", path.string()));
  const std::string_view start = ros1::as_text(bytes);
  if (start.starts_with(ros1::kMagic)) return open_ros1_bag(path);
  if (starts_as_ros2(start) || start.starts_with(kZstdMagic)) return open_ros2_bag(path);
  throw InputError(fmt::format("{}: {}", path.string(), why_not_a_bag(start)));
}

}  // namespace plumbline
