#include "byte_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "plumbline/error.hpp"

namespace plumbline {
namespace {

/// Small, so that little of an image is read along with the pose before it.
constexpr size_t kBufferBytes = size_t{16} << 10;

}  // namespace

// Without O_NONBLOCK, opening a pipe would wait for its writer.
ByteFile::ByteFile(const std::filesystem::path& path)
    : descriptor_(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
  if (descriptor_ < 0) {
    throw InputError(
        fmt::format("{}: cannot open the file ({}). Check the path.", path.string(), std::strerror(errno)));
  }
  struct stat status {};
  if (fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode)) {
    close(descriptor_);
    throw InputError(
        fmt::format("{}: this is not a regular file. Save the bag to a file, and name that.", path.string()));
  }
  size_ = status.st_size;
}

ByteFile::~ByteFile() { close(descriptor_); }

bool ByteFile::read_at(std::uint64_t offset, size_t count, std::vector<std::byte>& out) {
  if (offset > size_ || count > size_ - offset) return false;
  if (count >= kBufferBytes) return fill(offset, count, out);
  if (offset < buffer_offset_ || offset + count > buffer_offset_ + buffer_.size()) {
    buffer_offset_ = offset;
    if (!fill(offset, std::min<std::uint64_t>(kBufferBytes, size_ - offset), buffer_)) return false;
  }
  const std::byte* first = buffer_.data() + (offset - buffer_offset_);
  out.assign(first, first + count);
  return true;
}

bool ByteFile::fill(std::uint64_t offset, size_t count, std::vector<std::byte>& out) const {
  out.resize(count);
  for (size_t done = 0; done < count;) {
    const ssize_t got =
        pread(descriptor_, out.data() + done, count - done, static_cast<off_t>(offset + done));
    if (got < 0 && errno == EINTR) continue;
    if (got <= 0) {
      out.clear();
      return false;
    }
    done += got;
  }
  return true;
}

}  // namespace plumbline
