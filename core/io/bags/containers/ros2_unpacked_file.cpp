#include "ros2_unpacked_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>
#include <zstd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>

#include "io/text/output_files.hpp"
#include "plumbline/error.hpp"

namespace plumbline {
namespace {

/// A file may unpack to this many bytes, or to kLargestRatio times its size if that is more. Recordings
/// pack by 2 to 50, and a file made to fill a disk by 30,000.
constexpr std::uint64_t kAnyFileBytes = std::uint64_t{1} << 30;
constexpr std::uint64_t kLargestRatio = 1000;
constexpr std::string_view kRemedy = "Set TMPDIR to a folder with room, or unpack the bag with 'zstd -d'.";

}  // namespace

UnpackedFile::UnpackedFile() {
  const char* chosen = std::getenv("TMPDIR");
  folder_ = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
  std::string name = (folder_ / "plumbline-XXXXXX").string();
  descriptor_ = mkostemp(name.data(), O_CLOEXEC);
  if (descriptor_ >= 0) unlink(name.c_str());
}

// Delegating means that the destructor runs if this one throws.
UnpackedFile::UnpackedFile(const std::filesystem::path& name, ByteFile& packed) : UnpackedFile() {
  const auto no_room = [&] {
    return InputError(fmt::format("{}: cannot unpack it in {} ({}). {}", name.string(), folder_.string(),
                                  std::strerror(errno), kRemedy));
  };
  if (descriptor_ < 0) throw no_room();
  const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  const std::uint64_t limit = std::max(kAnyFileBytes, kLargestRatio * packed.size());
  std::uint64_t written = 0;
  std::vector<std::byte> block;
  std::string unpacked(ZSTD_DStreamOutSize(), '\0');
  size_t status = 1;
  for (std::uint64_t offset = 0; offset < packed.size(); offset += block.size()) {
    if (!packed.read_at(offset, std::min<std::uint64_t>(ZSTD_DStreamInSize(), packed.size() - offset), block))
      return;
    ZSTD_inBuffer source{block.data(), block.size(), 0};
    for (bool more = true; more;) {
      ZSTD_outBuffer target{unpacked.data(), unpacked.size(), 0};
      status = ZSTD_decompressStream(context.get(), &target, &source);
      if (ZSTD_isError(status) != 0) return;
      written += target.pos;
      if (written > limit) {
        throw InputError(
            fmt::format("{}: it unpacks to more than the limit of {} times its size. If that is "
                        "right, unpack it with 'zstd -d'.",
                        name.string(), kLargestRatio));
      }
      try {
        write_all(descriptor_, {unpacked.data(), target.pos}, folder_);
      } catch (const InputError&) {
        throw no_room();
      }
      more = source.pos < source.size || (status != 0 && target.pos == target.size);
    }
  }
  whole_ = status == 0;
}

UnpackedFile::~UnpackedFile() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::filesystem::path UnpackedFile::path() const { return fmt::format("/proc/self/fd/{}", descriptor_); }

}  // namespace plumbline
