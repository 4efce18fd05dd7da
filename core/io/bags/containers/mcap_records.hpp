#pragma once

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>
#include <string_view>

#include "ros2_part.hpp"

// The records of an MCAP file, as https://mcap.dev/spec lays them out.

namespace plumbline::mcap {

inline constexpr std::string_view kMagic = "\x89MCAP0\r\n";
/// A record's opcode and length.
inline constexpr size_t kPrefixBytes = 9;
/// Channels and schemas have 16-bit ids.
inline constexpr size_t kIds = size_t{1} << 16;

enum class Opcode : std::uint8_t {
  kInvalid = 0x00,
  kFooter = 0x02,
  kSchema = 0x03,
  kChannel = 0x04,
  kMessage = 0x05,
  kChunk = 0x06,
  kChunkIndex = 0x08,
  kStatistics = 0x0B,
  kDataEnd = 0x0F,
};

/// Takes a record's fields in order. Past the end they are zero or empty, and ok() is false.
class Fields {
 public:
  explicit Fields(Bytes bytes) : rest_(bytes) {}

  [[nodiscard]] bool ok() const { return ok_; }
  [[nodiscard]] Bytes rest() const { return rest_; }

  Bytes bytes(std::uint64_t count) {
    ok_ = ok_ && count <= rest_.size();
    const Bytes taken = ok_ ? rest_.first(count) : Bytes();
    rest_ = ok_ ? rest_.subspan(count) : Bytes();
    return taken;
  }
  template <typename Number>
  Number number() {
    static_assert(std::endian::native == std::endian::little);
    Number value{};
    if (const Bytes taken = bytes(sizeof value); !taken.empty())
      std::memcpy(&value, taken.data(), sizeof value);
    return value;
  }
  std::uint16_t u16() { return number<std::uint16_t>(); }
  std::uint32_t u32() { return number<std::uint32_t>(); }
  std::uint64_t u64() { return number<std::uint64_t>(); }
  std::int64_t time() {
    return static_cast<std::int64_t>(
        std::min<std::uint64_t>(u64(), std::numeric_limits<std::int64_t>::max()));
  }
  /// A map's or an array's contents.
  Bytes sized() { return bytes(u32()); }
  std::string_view text() { return as_text(sized()); }

 private:
  Bytes rest_;
  bool ok_ = true;
};

/// Where a chunk lies, and what it holds.
struct ChunkPlace {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;  ///< With the message indexes that follow it, if their length is known.
  bool channels_known = false;
  std::vector<std::uint16_t> channels;
};

}  // namespace plumbline::mcap
