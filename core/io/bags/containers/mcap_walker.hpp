#pragma once

#include <optional>

#include "byte_file.hpp"
#include "mcap_records.hpp"

namespace plumbline::mcap {

/// What a walk meets, inside chunks and outside them. Only `wants` and `damaged` must be given.
struct Listener {
  /// Hears of every message, and says whether to fetch it.
  std::function<bool(std::uint16_t channel, std::int64_t logged_ns)> wants = {};
  std::function<void(std::uint16_t channel, std::int64_t logged_ns, Bytes data)> message = {};
  /// The start of a schema or a channel, enough for its names. False if it is malformed.
  std::function<bool(Opcode, Bytes)> definition = {};
  /// Called after the chunk's contents.
  std::function<void(std::uint64_t begin, std::uint64_t end)> chunk = {};
  std::function<void(const std::string&)> damaged = {};
};

/// Goes through the data section of an MCAP file, with at most one chunk in memory.
class Walker {
 public:
  /// A file that was not `closed` is expected to stop in the middle of a record.
  Walker(ByteFile& file, bool closed, Listener listener)
      : file_(&file), closed_(closed), listener_(std::move(listener)) {}

  /// The records between two offsets. After damage it goes on from the next chunk.
  void walk(std::uint64_t begin, std::uint64_t end);
  /// A chunk that an index promises.
  void walk_chunk(const ChunkPlace& place);

 private:
  struct Chunk {
    std::uint64_t offset = 0;
    std::uint64_t length = 0;  ///< Of the record's contents.
    std::uint64_t unpacked_size = 0;
    std::uint32_t crc = 0;
    std::string compression;
    std::uint64_t records_offset = 0;
    std::uint64_t records_size = 0;

    /// Whether the records end within the chunk, and the chunk before `end`.
    [[nodiscard]] bool fits(std::uint64_t end) const;
  };

  Bytes fetch(std::uint64_t offset, std::uint64_t count);
  std::optional<Chunk> chunk_at(std::uint64_t offset, std::uint64_t end);
  std::uint64_t next_chunk(std::uint64_t from, std::uint64_t end);
  void open_chunk(const Chunk& chunk);
  void salvage(const Chunk& chunk);
  void check_data_crc(std::uint64_t data_end);
  void pass_over(std::uint64_t offset, std::string_view reason) const;
  template <typename Fetch>
  bool take_record(Opcode opcode, std::uint64_t offset, std::uint64_t length, const Fetch& from);
  template <typename Fetch>
  bool take_records(std::uint64_t begin, std::uint64_t end, const Fetch& from);
  bool take_stored(std::uint64_t begin, std::uint64_t end);
  bool take_unpacked(Bytes records);

  ByteFile* file_;
  bool closed_;
  Listener listener_;
  bool met_loose_message_ = false;
  std::vector<std::byte> fetched_;
  std::vector<std::byte> unpacked_;
};

/// The CRC-32 of a stretch of the file, or nothing if it cannot be read.
std::optional<std::uint32_t> crc_of(ByteFile& file, std::uint64_t begin, std::uint64_t end);

}  // namespace plumbline::mcap
