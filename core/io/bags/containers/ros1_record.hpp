#pragma once

#include <bit>
#include <cstring>
#include <optional>
#include <string_view>

#include "byte_file.hpp"
#include "io/bags/bag.hpp"

// The records of a ROS 1 bag, version 2.0: a header of name=value fields, then data, each after its length.

namespace plumbline::ros1 {

inline constexpr std::string_view kMagic = "#ROSBAG V2.0\n";

enum class Op : std::uint8_t {
  kNone = 0,
  kMessage = 2,
  kBagHeader = 3,
  kMessageIndex = 4,
  kChunk = 5,
  kChunkInfo = 6,
  kConnection = 7
};

inline std::string_view as_text(Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

template <typename Number>
Number load(const void* bytes) {
  static_assert(std::endian::native == std::endian::little);
  Number number{};
  std::memcpy(&number, bytes, sizeof number);
  return number;
}

/// Each look-up gives nothing if the field is missing or malformed.
struct Fields {
  std::string_view bytes;

  [[nodiscard]] std::optional<std::string_view> text(std::string_view name) const;
  [[nodiscard]] std::optional<std::int64_t> time_ns(std::string_view name) const;

  template <typename Number>
  [[nodiscard]] std::optional<Number> number(std::string_view name) const {
    const auto value = text(name);
    if (!value || value->size() != sizeof(Number)) return std::nullopt;
    return load<Number>(value->data());
  }
};

struct Record {
  Op op{};
  Fields fields;  ///< Valid until its source gives another record.
  std::uint64_t data_offset = 0;
  std::uint32_t data_size = 0;

  /// It may lie past the end of the source.
  [[nodiscard]] std::uint64_t end() const { return data_offset + data_size; }
};

/// The records of a file or of an unpacked chunk. A record's data is read only when it is asked for.
class Records {
 public:
  explicit Records(ByteFile& file) : file_(&file) {}
  explicit Records(Bytes memory) : memory_(memory) {}

  [[nodiscard]] std::uint64_t size() const { return file_ != nullptr ? file_->size() : memory_.size(); }
  std::optional<Record> at(std::uint64_t offset);
  /// Valid until the next call. Nothing if it is cut short or has more than `limit` bytes.
  std::optional<Bytes> data(const Record& record, size_t limit);

 private:
  std::optional<Bytes> bytes(std::uint64_t offset, size_t count, std::vector<std::byte>& store);

  ByteFile* file_ = nullptr;
  Bytes memory_;
  std::vector<std::byte> header_;
  std::vector<std::byte> data_;
};

}  // namespace plumbline::ros1
