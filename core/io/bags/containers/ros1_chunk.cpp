#include "ros1_chunk.hpp"

#include "bag_limits.hpp"
#include "compression.hpp"

namespace plumbline::ros1 {
namespace {

std::optional<Compression> compression_of(const Record& chunk) {
  const auto name = chunk.fields.text("compression");
  if (name == "none") return Compression::kNone;
  if (name == "bz2") return Compression::kBz2;
  if (name == "lz4") return Compression::kLz4;
  return std::nullopt;
}

/// Whether sound records fill the span.
bool walk_records(Records& records, std::uint64_t offset, std::uint64_t end, const RecordVisitor& visit) {
  while (offset < end) {
    const auto record = records.at(offset);
    if (!record || record->end() > end) return false;
    if (record->op != Op::kMessage && record->op != Op::kConnection) return false;
    if (!visit(*record, records)) return false;
    offset = record->end();
  }
  return true;
}

}  // namespace

ChunkState ChunkReader::walk(std::uint64_t offset, const RecordVisitor& visit) {
  const auto chunk = records_.at(offset);
  if (!chunk || chunk->op != Op::kChunk) return ChunkState::kDamaged;
  const auto compression = compression_of(*chunk);
  const auto size = chunk->fields.number<std::uint32_t>("size");
  if (!compression || !size) return ChunkState::kDamaged;
  const bool plain = compression == Compression::kNone;
  if (plain && *size != chunk->data_size) return ChunkState::kDamaged;

  // A recorder writes both sizes as 0, and fills them in when it closes the chunk.
  const bool left_open = *size == 0 && chunk->data_size == 0;
  const bool unfinished = left_open || chunk->end() > file_->size();
  const std::uint64_t end = unfinished ? file_->size() : chunk->end();
  bool sound = false;
  if (plain) {
    sound = walk_records(records_, chunk->data_offset, end, visit);
  } else {
    const std::uint64_t stored = end - chunk->data_offset;
    if (stored > limits::kChunkBytes || !file_->read_at(chunk->data_offset, stored, packed_))
      return ChunkState::kDamaged;
    const auto declared = left_open ? std::nullopt : std::optional<size_t>(*size);
    if (!decompress(*compression, packed_, declared, unpacked_) && !unfinished) return ChunkState::kDamaged;
    Records records(unpacked_);
    sound = walk_records(records, 0, records.size(), visit);
  }
  if (unfinished) return ChunkState::kUnfinished;
  return sound ? ChunkState::kWhole : ChunkState::kDamaged;
}

}  // namespace plumbline::ros1
