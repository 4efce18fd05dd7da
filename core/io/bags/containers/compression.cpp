#include "compression.hpp"

#include <bzlib.h>
#include <lz4frame.h>
#include <zstd.h>

#include <algorithm>
#include <memory>
#include <new>

#include "bag_limits.hpp"

namespace plumbline {
namespace {

/// What one call of a streaming decoder did.
struct Step {
  size_t read = 0;
  size_t written = 0;
  bool failed = false;
  bool frame_ended = false;
};

using Room = std::span<std::byte>;

/// Drives a decoder through all the frames of `in`, into at most `limit` bytes.
template <typename Decoder>
bool unpack(Bytes in, size_t limit, std::vector<std::byte>& out, Decoder decoder) {
  const size_t first_guess = 4 * in.size() + 1024;
  out.resize(std::min(out.size(), limit));
  size_t size = 0;
  Step step;
  do {
    if (size == out.size()) out.resize(std::min(limit, std::max(2 * size, first_guess)));
    step = decoder(in, Room(out).subspan(size));
    in = in.subspan(step.read);
    size += step.written;
  } while (!step.failed && step.read + step.written > 0 && !(step.frame_ended && in.empty()));
  out.resize(size);
  return !step.failed && step.frame_ended && in.empty();
}

bool unpack_bz2(Bytes packed, size_t limit, std::vector<std::byte>& out) {
  bz_stream stream{};
  if (BZ2_bzDecompressInit(&stream, 0, 0) != BZ_OK) throw std::bad_alloc();
  const std::unique_ptr<bz_stream, decltype(&BZ2_bzDecompressEnd)> closer(&stream, BZ2_bzDecompressEnd);
  return unpack(packed, limit, out, [&](Bytes in, Room room) {
    stream.next_in = const_cast<char*>(reinterpret_cast<const char*>(in.data()));
    stream.avail_in = static_cast<unsigned>(in.size());
    stream.next_out = reinterpret_cast<char*>(room.data());
    stream.avail_out = static_cast<unsigned>(room.size());
    const int status = BZ2_bzDecompress(&stream);
    return Step{in.size() - stream.avail_in, room.size() - stream.avail_out, status < 0,
                status == BZ_STREAM_END};
  });
}

bool unpack_lz4(Bytes packed, size_t limit, std::vector<std::byte>& out) {
  LZ4F_dctx* context = nullptr;
  if (LZ4F_isError(LZ4F_createDecompressionContext(&context, LZ4F_VERSION)) != 0) throw std::bad_alloc();
  const std::unique_ptr<LZ4F_dctx, decltype(&LZ4F_freeDecompressionContext)> closer(
      context, LZ4F_freeDecompressionContext);
  return unpack(packed, limit, out, [&](Bytes in, Room room) {
    size_t read = in.size();
    size_t written = room.size();
    const size_t status = LZ4F_decompress(context, room.data(), &written, in.data(), &read, nullptr);
    return LZ4F_isError(status) != 0 ? Step{.failed = true} : Step{read, written, false, status == 0};
  });
}

bool unpack_zstd(Bytes packed, size_t limit, std::vector<std::byte>& out) {
  // Kept, since a bag may pack each message by itself.
  thread_local const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(),
                                                                                  ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  ZSTD_DCtx_reset(context.get(), ZSTD_reset_session_only);
  return unpack(packed, limit, out, [&](Bytes in, Room room) {
    ZSTD_inBuffer source{in.data(), in.size(), 0};
    ZSTD_outBuffer target{room.data(), room.size(), 0};
    const size_t status = ZSTD_decompressStream(context.get(), &target, &source);
    return Step{source.pos, target.pos, ZSTD_isError(status) != 0, status == 0};
  });
}

}  // namespace

bool decompress(Compression compression, Bytes in, std::optional<size_t> declared_size,
                std::vector<std::byte>& out) {
  const size_t largest = declared_size.value_or(limits::kChunkBytes);
  if (std::max(largest, in.size()) > limits::kChunkBytes) {
    out.clear();
    return false;
  }
  // A spare byte lets a decoder reach its frame's end, and shows a frame that is longer than declared.
  const size_t room = largest + 1;
  bool whole = true;
  switch (compression) {
    case Compression::kNone:
      out.assign(in.begin(), in.end());
      break;
    case Compression::kBz2:
      whole = unpack_bz2(in, room, out);
      break;
    case Compression::kLz4:
      whole = unpack_lz4(in, room, out);
      break;
    case Compression::kZstd:
      whole = unpack_zstd(in, room, out);
      break;
  }
  return whole && (declared_size ? out.size() == largest : out.size() <= largest);
}

}  // namespace plumbline
