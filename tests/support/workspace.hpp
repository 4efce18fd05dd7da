#pragma once

#include <filesystem>
#include <string>

namespace plumbline {

struct ShellResult {
  int status = 0;
  std::string out;
  std::string err;
};

/// A temporary folder that is removed with this object.
class Workspace {
 public:
  Workspace();
  Workspace(const Workspace&) = delete;
  ~Workspace();

  [[nodiscard]] std::filesystem::path path(const std::string& name = "") const { return folder_ / name; }
  void write(const std::string& name, const std::string& content) const;
  [[nodiscard]] std::string read(const std::string& name) const;
  [[nodiscard]] bool has(const std::string& name) const { return std::filesystem::exists(path(name)); }
  /// Runs a shell command in the folder, with this build's `plumbline` on the PATH.
  [[nodiscard]] ShellResult shell(const std::string& command) const;

 private:
  std::filesystem::path folder_;
};

/// A file among the public recordings, or an empty path if PLUMBLINE_DATASETS is not set.
std::filesystem::path dataset(const std::string& name);

}  // namespace plumbline
