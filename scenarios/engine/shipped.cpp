#include "shipped.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/text/text.hpp"
#include "plumbline/error.hpp"

namespace plumbline {
namespace {

namespace fs = std::filesystem;

/// Found from the executable, so that the installed tree works wherever it is put.
const fs::path& data_folder() {
  static const fs::path folder =
      fs::canonical("/proc/self/exe").parent_path().parent_path() / "share" / "plumbline";
  return folder;
}

}  // namespace

std::vector<std::string> Shipped::names() const {
  std::vector<std::string> found;
  std::error_code error;
  for (const auto& entry : fs::directory_iterator(data_folder() / folder, error)) {
    if (entry.path().extension() == extension) found.push_back(entry.path().stem().string());
  }
  std::ranges::sort(found);
  return found;
}

bool Shipped::has(const std::string& name) const {
  std::error_code error;
  return name.find('/') == std::string::npos &&
         fs::is_regular_file(data_folder() / folder / (name + extension), error);
}

fs::path Shipped::find(const std::string& name_or_path, const fs::path& base) const {
  if (has(name_or_path)) return data_folder() / folder / (name_or_path + extension);
  fs::path path = base / name_or_path;
  std::error_code error;
  if (!name_or_path.empty() && fs::exists(path, error)) return path;
  throw InputError(
      fmt::format("{}: there is no such file, and no shipped {} of that name.{} The shipped ones are: {}.",
                  path.string(), kind, suggest(path.stem().string(), names()), fmt::join(names(), ", ")));
}

}  // namespace plumbline
