#include "mcap_writer.hpp"

#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <concepts>
#include <stdexcept>
#include <utility>

namespace plumbline {
namespace {

using std::uint16_t;
using std::uint32_t;
using std::uint64_t;

constexpr std::string_view kMagic = "\x89MCAP0\r\n";
/// Bytes before compression. A player that seeks unpacks a whole chunk.
constexpr size_t kChunkBytes = size_t{1} << 20;
/// The fastest: noisy doubles gain little from more effort.
constexpr int kZstdLevel = 1;

enum class Opcode : char {
  kHeader = 0x01,
  kFooter = 0x02,
  kSchema = 0x03,
  kChannel = 0x04,
  kMessage = 0x05,
  kChunk = 0x06,
  kMessageIndex = 0x07,
  kChunkIndex = 0x08,
  kStatistics = 0x0B,
  kSummaryOffset = 0x0E,
  kDataEnd = 0x0F,
};

/// Bytes with no length before them.
struct Bare {
  std::string_view bytes;
};

template <std::unsigned_integral Number>
void put(std::string& out, Number number) {
  for (size_t i = 0; i < sizeof number; ++i) out += static_cast<char>(number >> (8 * i));
}
void put(std::string& out, Opcode opcode) { out += static_cast<char>(opcode); }
void put(std::string& out, Bare bare) { out += bare.bytes; }
/// Strings, arrays and maps all begin with their length in bytes.
void put(std::string& out, std::string_view bytes) {
  put(out, static_cast<uint32_t>(bytes.size()));
  out += bytes;
}

template <typename... Fields>
std::string pack(const Fields&... fields) {
  std::string out;
  (put(out, fields), ...);
  return out;
}

template <typename... Fields>
std::string record(Opcode opcode, const Fields&... fields) {
  const std::string content = pack(fields...);
  return pack(opcode, uint64_t{content.size()}, Bare{content});
}

uint32_t checksum(std::string_view bytes) {
  return static_cast<uint32_t>(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

std::string zstd_of(std::string_view bytes) {
  std::string packed(ZSTD_compressBound(bytes.size()), '\0');
  const size_t size = ZSTD_compress(packed.data(), packed.size(), bytes.data(), bytes.size(), kZstdLevel);
  if (ZSTD_isError(size) != 0) throw std::runtime_error(ZSTD_getErrorName(size));
  packed.resize(size);
  return packed;
}

}  // namespace

void McapWriter::TimeSpan::add(uint64_t time) {
  first = std::exchange(empty, false) ? time : std::min(first, time);
  last = std::max(last, time);
}

McapWriter::McapWriter() : file_(kMagic) {
  file_ += record(Opcode::kHeader, "ros2", "plumbline " PLUMBLINE_VERSION);
}

uint16_t McapWriter::add_channel(const McapChannel& channel) {
  // Both kinds of id begin at 1, since a schema of 0 means none.
  const auto [schema, is_new] =
      schema_ids_.try_emplace(channel.type, static_cast<uint16_t>(schema_ids_.size() + 1));
  if (is_new) {
    const std::string bytes =
        record(Opcode::kSchema, schema->second, channel.type, "ros2msg", channel.definition);
    schemas_ += bytes;
    chunk_ += bytes;
  }
  counts_.push_back(0);
  const auto id = static_cast<uint16_t>(counts_.size());
  std::string metadata;
  for (const auto& [key, value] : channel.metadata) metadata += pack(key, value);
  const std::string bytes = record(Opcode::kChannel, id, schema->second, channel.topic, "cdr", metadata);
  channels_ += bytes;
  chunk_ += bytes;
  return id;
}

void McapWriter::add_message(uint16_t channel, uint64_t logged_ns, std::string_view cdr) {
  const auto sequence = static_cast<uint32_t>(++counts_.at(channel - 1));
  message_indexes_[channel] += pack(logged_ns, uint64_t{chunk_.size()});
  chunk_ += record(Opcode::kMessage, channel, sequence, logged_ns, logged_ns, Bare{cdr});
  chunk_span_.add(logged_ns);
  file_span_.add(logged_ns);
  if (chunk_.size() >= kChunkBytes) close_chunk();
}

void McapWriter::close_chunk() {
  if (chunk_.empty()) return;
  const std::string packed = zstd_of(chunk_);
  const uint64_t plain_size = chunk_.size();
  const uint64_t packed_size = packed.size();
  const uint64_t start = file_.size();
  file_ += record(Opcode::kChunk, chunk_span_.first, chunk_span_.last, plain_size, checksum(chunk_), "zstd",
                  packed_size, Bare{packed});
  const uint64_t end = file_.size();
  std::string offsets;
  for (const auto& [channel, entries] : message_indexes_) {
    offsets += pack(channel, uint64_t{file_.size()});
    file_ += record(Opcode::kMessageIndex, channel, entries);
  }
  chunk_indexes_ += record(Opcode::kChunkIndex, chunk_span_.first, chunk_span_.last, start, end - start,
                           offsets, uint64_t{file_.size() - end}, "zstd", packed_size, plain_size);
  ++chunks_;
  chunk_.clear();
  chunk_span_ = {};
  message_indexes_.clear();
}

std::string McapWriter::finish() && {
  close_chunk();
  file_ += record(Opcode::kDataEnd, checksum(file_));

  uint64_t messages = 0;
  std::string counts;
  for (size_t i = 0; i < counts_.size(); ++i) {
    messages += counts_[i];
    counts += pack(static_cast<uint16_t>(i + 1), counts_[i]);
  }
  constexpr uint32_t kAttachments = 0;
  constexpr uint32_t kMetadataRecords = 0;
  const std::string statistics =
      record(Opcode::kStatistics, messages, static_cast<uint16_t>(schema_ids_.size()),
             static_cast<uint32_t>(counts_.size()), kAttachments, kMetadataRecords, chunks_, file_span_.first,
             file_span_.last, counts);

  const uint64_t summary_start = file_.size();
  std::string offsets;
  const auto add_group = [&](Opcode opcode, const std::string& records) {
    if (records.empty()) return;
    offsets += record(Opcode::kSummaryOffset, opcode, uint64_t{file_.size()}, uint64_t{records.size()});
    file_ += records;
  };
  add_group(Opcode::kSchema, schemas_);
  add_group(Opcode::kChannel, channels_);
  add_group(Opcode::kStatistics, statistics);
  add_group(Opcode::kChunkIndex, chunk_indexes_);
  const uint64_t offsets_start = file_.size();
  file_ += offsets;

  // The footer's checksum covers the summary and the footer's own earlier fields.
  file_ += record(Opcode::kFooter, summary_start, offsets_start, uint32_t{0});
  file_.resize(file_.size() - sizeof(uint32_t));
  file_ += pack(checksum(std::string_view(file_).substr(summary_start)), Bare{kMagic});
  return std::move(file_);
}

}  // namespace plumbline
