#include "limits_file.hpp"

namespace plumbline {

std::optional<KeyFile> read_limits_beside(std::filesystem::path urdf) {
  const std::filesystem::path& path = urdf.replace_extension(".limits.yaml");
  std::error_code error;
  if (!std::filesystem::exists(path, error)) return std::nullopt;
  KeyFile file = KeyFile::read(path);
  file.check_format();
  for (const KeyEntry& entry : file.entries()) {
    if (entry.key != "format" && !entry.key.starts_with("base."))
      file.fail(entry, "is not a limit of the base. Keep only the keys under 'base'.");
  }
  return file;
}

}  // namespace plumbline
