#include "mcap_walker.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include "bag_limits.hpp"
#include "compression.hpp"
#include "io/text/text.hpp"

namespace plumbline::mcap {
namespace {

/// A message's channel, sequence number and two times.
constexpr size_t kMessageHeadBytes = 22;
/// A chunk's fields before its records, with room for any compression's name.
constexpr size_t kChunkHeadBytes = 128;
/// Holds a schema's or a channel's names, and spares reading a definition.
constexpr size_t kDefinitionHeadBytes = 3 * limits::kNameBytes;
constexpr size_t kBlockBytes = size_t{64} << 10;

std::optional<Compression> compression_named(std::string_view name) {
  if (name.empty()) return Compression::kNone;
  if (name == "zstd") return Compression::kZstd;
  if (name == "lz4") return Compression::kLz4;
  return std::nullopt;
}

std::uint32_t extend_crc(std::uint32_t crc, Bytes bytes) {
  return crc32_z(crc, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

}  // namespace

std::optional<std::uint32_t> crc_of(ByteFile& file, std::uint64_t begin, std::uint64_t end) {
  std::uint32_t crc = 0;
  for (std::vector<std::byte> block; begin < end; begin += block.size()) {
    if (!file.read_at(begin, std::min<std::uint64_t>(kBlockBytes, end - begin), block)) return std::nullopt;
    crc = extend_crc(crc, block);
  }
  return crc;
}

bool Walker::Chunk::fits(std::uint64_t end) const {
  const std::uint64_t contents = offset + kPrefixBytes;
  const std::uint64_t head = records_offset - contents;
  return length <= end - contents && head <= length && records_size <= length - head;
}

Bytes Walker::fetch(std::uint64_t offset, std::uint64_t count) {
  return file_->read_at(offset, count, fetched_) ? Bytes(fetched_) : Bytes();
}

template <typename Fetch>
bool Walker::take_record(Opcode opcode, std::uint64_t offset, std::uint64_t length, const Fetch& from) {
  if ((opcode == Opcode::kSchema || opcode == Opcode::kChannel) && listener_.definition)
    return listener_.definition(opcode, from(offset, std::min<std::uint64_t>(length, kDefinitionHeadBytes)));
  if (opcode != Opcode::kMessage) return opcode != Opcode::kInvalid;
  if (length < kMessageHeadBytes) return false;
  Fields head(from(offset, kMessageHeadBytes));
  const std::uint16_t channel = head.u16();
  head.u32();
  const std::int64_t logged_ns = head.time();
  if (!head.ok()) return false;
  if (!listener_.wants(channel, logged_ns)) return true;
  const std::uint64_t size = length - kMessageHeadBytes;
  if (size > limits::kMessageBytes) {
    listener_.damaged(
        fmt::format("the message logged at {} ns is past the limit of {} MiB, and is passed over.", logged_ns,
                    limits::kMessageBytes >> 20));
    return true;
  }
  const Bytes data = from(offset + kMessageHeadBytes, size);
  if (data.size() != size) return false;
  listener_.message(channel, logged_ns, data);
  return true;
}

template <typename Fetch>
bool Walker::take_records(std::uint64_t begin, std::uint64_t end, const Fetch& from) {
  while (end - begin >= kPrefixBytes) {
    Fields prefix(from(begin, kPrefixBytes));
    const auto opcode = prefix.number<Opcode>();
    const std::uint64_t length = prefix.u64();
    begin += kPrefixBytes;
    if (length > end - begin || !take_record(opcode, begin, length, from)) return false;
    begin += length;
  }
  return begin == end;
}

bool Walker::take_stored(std::uint64_t begin, std::uint64_t end) {
  return take_records(begin, end, std::bind_front(&Walker::fetch, this));
}

bool Walker::take_unpacked(Bytes records) {
  return take_records(0, records.size(), [&](size_t at, size_t count) { return records.subspan(at, count); });
}

void Walker::walk(std::uint64_t begin, std::uint64_t end) {
  while (begin < end) {
    Fields prefix(fetch(begin, std::min<std::uint64_t>(kPrefixBytes, end - begin)));
    const auto opcode = prefix.number<Opcode>();
    const std::uint64_t length = prefix.u64();
    const std::uint64_t contents = begin + kPrefixBytes;
    const bool whole = prefix.ok() && length <= end - contents;
    if (whole && opcode == Opcode::kDataEnd && length == sizeof(std::uint32_t)) return check_data_crc(begin);

    const std::optional<Chunk> chunk = opcode == Opcode::kChunk ? chunk_at(begin, end) : std::nullopt;
    if (chunk && chunk->fits(end)) {
      open_chunk(*chunk);
      if (listener_.chunk) listener_.chunk(begin, contents + length);
    } else if (whole && opcode != Opcode::kChunk &&
               take_record(opcode, contents, length, std::bind_front(&Walker::fetch, this))) {
      met_loose_message_ = met_loose_message_ || opcode == Opcode::kMessage;
    } else {
      const std::uint64_t next = next_chunk(begin + 1, end);
      if (closed_ || next != file_->size()) {
        listener_.damaged(
            fmt::format("the {} at byte {} is damaged, so the file is passed over up to byte {}.",
                        opcode == Opcode::kChunk ? "chunk" : "record", begin, next));
      } else if (chunk) {
        salvage(*chunk);
      }
      begin = next;
      continue;
    }
    begin = contents + length;
  }
}

void Walker::walk_chunk(const ChunkPlace& place) {
  const std::optional<Chunk> chunk = chunk_at(place.begin, place.end);
  if (chunk && chunk->fits(place.end)) return open_chunk(*chunk);
  pass_over(place.begin, "is damaged (its header does not match the index)");
}

std::optional<Walker::Chunk> Walker::chunk_at(std::uint64_t offset, std::uint64_t end) {
  const Bytes head = fetch(offset, std::min<std::uint64_t>(kChunkHeadBytes, end - offset));
  Fields fields(head);
  if (fields.number<Opcode>() != Opcode::kChunk) return std::nullopt;
  Chunk chunk;
  chunk.offset = offset;
  chunk.length = fields.u64();
  fields.time();
  fields.time();
  chunk.unpacked_size = fields.u64();
  chunk.crc = fields.u32();
  chunk.compression = fields.text();
  chunk.records_size = fields.u64();
  chunk.records_offset = offset + head.size() - fields.rest().size();
  return fields.ok() ? std::optional(chunk) : std::nullopt;
}

// MCAP has no marker to search for, but a chunk states its length twice, which chance does not.
std::uint64_t Walker::next_chunk(std::uint64_t from, std::uint64_t end) {
  for (std::vector<std::byte> block; from < end; from += block.size()) {
    if (!file_->read_at(from, std::min<std::uint64_t>(kBlockBytes, end - from), block)) break;
    for (size_t i = 0; i < block.size(); ++i) {
      if (static_cast<Opcode>(block[i]) != Opcode::kChunk) continue;
      const std::optional<Chunk> chunk = chunk_at(from + i, end);
      if (chunk && chunk->fits(end) && chunk->records_size > 0 && compression_named(chunk->compression) &&
          chunk->records_offset + chunk->records_size == chunk->offset + kPrefixBytes + chunk->length)
        return chunk->offset;
    }
  }
  return end;
}

void Walker::open_chunk(const Chunk& chunk) {
  const std::optional<Compression> compression = compression_named(chunk.compression);
  if (!compression)
    return pass_over(chunk.offset,
                     fmt::format("is packed with {}, not zstd or lz4", quote(chunk.compression)));
  if (chunk.unpacked_size == 0 && chunk.records_size == 0) return;
  constexpr std::string_view kWrongCrc = "is damaged (its CRC does not match)";
  bool whole = false;
  if (compression == Compression::kNone) {
    // Read in place, so that unwanted messages are not even fetched unless a CRC covers them.
    const std::uint64_t end = chunk.records_offset + chunk.records_size;
    if (chunk.crc != 0 && crc_of(*file_, chunk.records_offset, end) != chunk.crc)
      return pass_over(chunk.offset, kWrongCrc);
    whole = take_stored(chunk.records_offset, end);
  } else {
    if (std::max(chunk.unpacked_size, chunk.records_size) > limits::kChunkBytes)
      return pass_over(chunk.offset, fmt::format("is past the limit of {} MiB", limits::kChunkBytes >> 20));
    if (!decompress(*compression, fetch(chunk.records_offset, chunk.records_size), chunk.unpacked_size,
                    unpacked_))
      return pass_over(chunk.offset, "is damaged (it does not unpack)");
    if (chunk.crc != 0 && extend_crc(0, unpacked_) != chunk.crc) return pass_over(chunk.offset, kWrongCrc);
    whole = take_unpacked(unpacked_);
  }
  if (!whole) {
    listener_.damaged(fmt::format(
        "the chunk at byte {} has a damaged record, and the rest of it is passed over.", chunk.offset));
  }
}

// The whole records of the chunk that was being written. Its sizes may be mere placeholders.
void Walker::salvage(const Chunk& chunk) {
  const std::optional<Compression> compression = compression_named(chunk.compression);
  const std::uint64_t stored = file_->size() - chunk.records_offset;
  if (compression == Compression::kNone) {
    take_stored(chunk.records_offset, file_->size());
  } else if (compression && stored <= limits::kChunkBytes) {
    decompress(*compression, fetch(chunk.records_offset, stored), std::nullopt, unpacked_);
    take_unpacked(unpacked_);
  }
}

// It takes a pass over the whole file, so it is checked only where no chunk's CRC can stand for it.
void Walker::check_data_crc(std::uint64_t data_end) {
  if (!met_loose_message_ || !listener_.message) return;
  const std::uint32_t crc = Fields(fetch(data_end + kPrefixBytes, sizeof crc)).u32();
  if (crc != 0 && crc_of(*file_, 0, data_end) != crc)
    listener_.damaged("the data is damaged somewhere (its CRC does not match), so a message may be wrong.");
}

void Walker::pass_over(std::uint64_t offset, std::string_view reason) const {
  listener_.damaged(fmt::format("the chunk at byte {} {}, and is passed over.", offset, reason));
}

}  // namespace plumbline::mcap
