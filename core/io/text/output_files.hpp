#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace plumbline {

struct OutputFile {
  std::string name;
  std::string content;
};
using OutputFiles = std::vector<OutputFile>;

/// Writes every file beside its place before renaming any, so a failure leaves the earlier results whole.
void write_files(const std::filesystem::path& folder, const OutputFiles& files);
void write_file(const std::filesystem::path& path, std::string content);

/// Fails now, before any long work, if nothing could be written in the folder.
void check_output_folder(const std::filesystem::path& folder);

/// Writes all of `bytes` to an open file, or throws an InputError that names `path`.
void write_all(int descriptor, std::string_view bytes, const std::filesystem::path& path);
/// Throws an InputError for the system call on `path` that has just failed.
[[noreturn]] void fail_to_write(const std::filesystem::path& path);

}  // namespace plumbline
