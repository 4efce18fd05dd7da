#include "workspace.hpp"

#include <fmt/format.h>

#include <cstdlib>

#include "engine/scenario.hpp"
#include "io/text/output_files.hpp"
#include "report/subprocess.hpp"

namespace plumbline {

Workspace::Workspace() {
  std::string pattern = std::filesystem::temp_directory_path() / "plumbline-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) fail_to_write(pattern);
  folder_ = pattern;
}

Workspace::~Workspace() {
  std::error_code error;
  std::filesystem::remove_all(folder_, error);
}

void Workspace::write(const std::string& name, const std::string& content) const {
  write_file(path(name), content);
}
std::string Workspace::read(const std::string& name) const {
  return read_bytes(path(name), limits::kDataFileBytes);
}

ShellResult Workspace::shell(const std::string& command) const {
  const std::string programs = std::filesystem::canonical("/proc/self/exe").parent_path();
  const std::string script = fmt::format("cd {} && PATH={}:$PATH && ({}\n) >.out 2>.err; echo $?",
                                         shell_word(folder_), shell_word(programs), command);
  const int status = std::stoi(run_filter({"bash", "-c", script}, ""));
  return {status, read(".out"), read(".err")};
}

std::filesystem::path dataset(const std::string& name) {
  const char* folder = std::getenv("PLUMBLINE_DATASETS");
  return folder == nullptr || *folder == 0 ? std::filesystem::path()
                                           : std::filesystem::absolute(folder) / name;
}

}  // namespace plumbline
