#include "output_files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cstring>
#include <utility>

#include "plumbline/error.hpp"

namespace plumbline {
namespace {

namespace fs = std::filesystem;

/// A file under a temporary name, removed unless it is put in place.
class StagedFile {
 public:
  explicit StagedFile(fs::path path)
      : path_(std::move(path)),
        staged_(path_.parent_path() /
                fmt::format(".{}.{}.tmp", path_.filename().string().substr(0, 200), getpid())) {}
  StagedFile(StagedFile&& other) noexcept
      : path_(std::move(other.path_)), staged_(std::exchange(other.staged_, {})) {}
  ~StagedFile() {
    if (descriptor_ >= 0) close(descriptor_);
    if (!staged_.empty()) unlink(staged_.c_str());
  }

  void write(std::string_view content) {
    std::error_code error;
    if (fs::is_directory(path_, error))
      throw InputError(fmt::format("{}: this is a folder. Name a file.", path_.string()));
    descriptor_ = open(staged_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (descriptor_ < 0) fail_to_write(path_);
    write_all(descriptor_, content, path_);
    if (fsync(descriptor_) != 0 || close(std::exchange(descriptor_, -1)) != 0) fail_to_write(path_);
  }

  void put_in_place() {
    if (rename(staged_.c_str(), path_.c_str()) != 0) fail_to_write(path_);
    staged_.clear();
  }

 private:
  fs::path path_;
  fs::path staged_;
  int descriptor_ = -1;
};

}  // namespace

void fail_to_write(const fs::path& path) {
  throw InputError(fmt::format("{}: cannot write ({}). Free some space or choose another place.",
                               path.string(), std::strerror(errno)));
}

void write_all(int descriptor, std::string_view bytes, const fs::path& path) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail_to_write(path);
    if (written > 0) bytes.remove_prefix(written);
  }
}

void check_output_folder(const fs::path& folder) {
  std::error_code error;
  fs::path existing = folder.empty() ? "." : folder;
  while (!fs::exists(existing, error) && existing != ".")
    existing = existing.has_parent_path() ? existing.parent_path() : ".";
  if (!fs::is_directory(existing, error)) {
    throw InputError(fmt::format("{}: this is a file. Name a folder for the output.", existing.string()));
  }
  if (access(existing.c_str(), W_OK | X_OK) != 0) fail_to_write(folder);
}

void write_files(const fs::path& folder, const OutputFiles& files) {
  check_output_folder(folder);
  std::error_code error;
  fs::create_directories(folder, error);
  std::vector<StagedFile> staged;
  staged.reserve(files.size());
  for (const OutputFile& file : files) staged.emplace_back(folder / file.name).write(file.content);
  for (StagedFile& file : staged) file.put_in_place();
}

void write_file(const fs::path& path, std::string content) {
  std::error_code error;
  if (fs::is_fifo(path, error) || fs::is_character_file(path, error)) {
    // A pipe or a terminal is written to, never replaced.
    const int descriptor = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    if (descriptor < 0) fail_to_write(path);
    write_all(descriptor, content, path);
    close(descriptor);
    return;
  }
  const fs::path target = fs::is_symlink(path, error) ? fs::weakly_canonical(path, error) : path;
  write_files(target.parent_path(), {{target.filename().string(), std::move(content)}});
}

}  // namespace plumbline
