#include "subprocess.hpp"

#include <fmt/format.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstring>

#include "io/text/output_files.hpp"

namespace plumbline {
namespace {

/// A file in memory. Unlike a pipe it never fills, so neither process waits for the other.
class MemoryFile {
 public:
  MemoryFile() : descriptor_(memfd_create("plumbline", MFD_CLOEXEC)) {}
  MemoryFile(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }

  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] std::string content() const {
    std::string text(std::max<off_t>(0, lseek(descriptor_, 0, SEEK_END)), ' ');
    text.resize(std::max<ssize_t>(0, pread(descriptor_, text.data(), text.size(), 0)));
    return text;
  }

 private:
  int descriptor_;
};

}  // namespace

std::string run_filter(std::vector<std::string> command, const std::string& input) {
  const std::array<MemoryFile, 3> streams;
  write_all(streams[0].descriptor(), input, command[0] + "'s input");
  lseek(streams[0].descriptor(), 0, SEEK_SET);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int i = 0; i < 3; ++i) posix_spawn_file_actions_adddup2(&actions, streams[i].descriptor(), i);
  std::vector<char*> arguments(command.size() + 1, nullptr);
  for (size_t i = 0; i < command.size(); ++i) arguments[i] = command[i].data();
  pid_t child = 0;
  const int error = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0)
    throw std::runtime_error(
        fmt::format("Cannot start {0} ({1}). Install {0}.", command[0], std::strerror(error)));
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  if (status != 0)
    throw std::runtime_error(fmt::format("{} failed: {}", command[0], streams[2].content().substr(0, 2000)));
  return streams[1].content();
}

}  // namespace plumbline
