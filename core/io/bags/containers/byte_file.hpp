#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

namespace plumbline {

/// A regular file that is read in pieces. Small reads that lie close together cost one system call.
class ByteFile {
 public:
  /// Throws an InputError that names the file.
  explicit ByteFile(const std::filesystem::path& path);
  ByteFile(const ByteFile&) = delete;
  ByteFile& operator=(const ByteFile&) = delete;
  ~ByteFile();

  /// As it was when opened.
  [[nodiscard]] std::uint64_t size() const { return size_; }
  /// Replaces `out` with these bytes. False, before any allocation, if they pass the end of the file; false
  /// too if the medium fails.
  bool read_at(std::uint64_t offset, size_t count, std::vector<std::byte>& out);

 private:
  bool fill(std::uint64_t offset, size_t count, std::vector<std::byte>& out) const;

  int descriptor_;
  std::uint64_t size_ = 0;
  std::uint64_t buffer_offset_ = 0;
  std::vector<std::byte> buffer_;
};

}  // namespace plumbline
