#include "ros1_index.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "bag_limits.hpp"
#include "plumbline/error.hpp"
#include "ros1_chunk.hpp"

namespace plumbline::ros1 {
namespace {

bool add_connection(Index& index, const Record& record, Records& records) {
  const auto id = record.fields.number<std::uint32_t>("conn");
  // The data names a topic too, but as it was before any renaming.
  const auto topic = record.fields.text("topic");
  const auto data = records.data(record, limits::kHeaderBytes);
  if (!id || !topic || !data) return false;
  const auto type = Fields{as_text(*data)}.text("type");
  if (!type || std::max(topic->size(), type->size()) > limits::kNameBytes) return false;
  if (index.connections.size() >= limits::kConnections && !index.connections.contains(*id)) return false;
  index.connections[*id] = {std::string(*topic), std::string(*type)};
  return true;
}

bool add_chunk_info(Index& index, const Record& record, Records& records) {
  const auto offset = record.fields.number<std::uint64_t>("chunk_pos");
  const auto first_ns = record.fields.time_ns("start_time");
  const auto last_ns = record.fields.time_ns("end_time");
  const auto entries = record.fields.number<std::uint32_t>("count");
  const auto data = records.data(record, limits::kConnections * sizeof(MessageCount));
  if (!offset || !first_ns || !last_ns || !entries || !data) return false;
  if (*offset >= records.size() || data->size() != *entries * sizeof(MessageCount)) return false;
  Chunk& chunk = index.chunks.emplace_back(Chunk{*offset});
  for (size_t at = 0; at < data->size(); at += sizeof(MessageCount)) {
    chunk.counts.push_back({load<std::uint32_t>(&(*data)[at]), load<std::uint32_t>(&(*data)[at + 4])});
    if (!index.connections.contains(chunk.counts.back().connection)) return false;
  }
  if (chunk.counts.empty()) return true;
  index.first_ns = std::min(index.first_ns, *first_ns);
  index.last_ns = std::max(index.last_ns, *last_ns);
  return *first_ns <= *last_ns;
}

/// The offset of the first chunk that starts at or after `from`, found by its `op` field, or the file's size.
std::uint64_t find_chunk(ByteFile& file, std::uint64_t from) {
  constexpr std::string_view kMark("\4\0\0\0op=\5", 8);
  // Writers order a chunk's three fields as they like, and its whole header has 45 bytes.
  constexpr std::uint64_t kReachBytes = 64;
  constexpr std::uint64_t kBlockBytes = 1 << 16;
  Records records(file);
  std::vector<std::byte> block;
  for (std::uint64_t start = from; start < file.size(); start += kBlockBytes) {
    if (!file.read_at(start, std::min(kBlockBytes + kMark.size(), file.size() - start), block)) continue;
    const std::string_view text = as_text(block);
    for (size_t at = text.find(kMark); at != std::string_view::npos; at = text.find(kMark, at + 1)) {
      const std::uint64_t mark = start + at;
      for (std::uint64_t offset = mark - std::min(mark - from, kReachBytes); offset < mark; ++offset) {
        const auto record = records.at(offset);
        if (record && record->op == Op::kChunk && record->fields.text("compression")) return offset;
      }
    }
  }
  return file.size();
}

ChunkState add_chunk(Index& index, ChunkReader& reader, std::uint64_t offset) {
  std::map<std::uint32_t, std::uint32_t> counts;
  const ChunkState state = reader.walk(offset, [&](const Record& record, Records& records) {
    if (record.op == Op::kConnection) return add_connection(index, record, records);
    const auto connection = record.fields.number<std::uint32_t>("conn");
    const auto time_ns = record.fields.time_ns("time");
    if (!connection || !time_ns || counts.size() > limits::kConnections) return false;
    ++counts[*connection];
    index.first_ns = std::min(index.first_ns, *time_ns);
    index.last_ns = std::max(index.last_ns, *time_ns);
    return true;
  });
  Chunk& chunk = index.chunks.emplace_back(Chunk{offset});
  for (const auto& [connection, count] : counts) chunk.counts.push_back({connection, count});
  return state;
}

}  // namespace

std::optional<Index> read_index(ByteFile& file) {
  Records records(file);
  const auto header = records.at(kMagic.size());
  if (!header || header->op != Op::kBagHeader) return std::nullopt;
  const auto start = header->fields.number<std::uint64_t>("index_pos");
  const auto connections = header->fields.number<std::uint32_t>("conn_count");
  const auto chunks = header->fields.number<std::uint32_t>("chunk_count");
  if (!start || !connections || !chunks || *start < header->end() || *start > file.size())
    return std::nullopt;
  if (*connections > limits::kConnections || *chunks > limits::kChunks) return std::nullopt;

  Index index;
  std::uint64_t offset = *start;
  for (size_t i = 0; i < *connections + *chunks; ++i) {
    const auto record = records.at(offset);
    if (!record) return std::nullopt;
    const bool added = i < *connections
                           ? record->op == Op::kConnection && add_connection(index, *record, records)
                           : record->op == Op::kChunkInfo && add_chunk_info(index, *record, records);
    if (!added) return std::nullopt;
    offset = record->end();
  }
  // A record that the header does not count would be a chunk lost without a word.
  if (records.at(offset)) return std::nullopt;
  std::ranges::sort(index.chunks, {}, &Chunk::offset);
  if (std::ranges::adjacent_find(index.chunks, {}, &Chunk::offset) != index.chunks.end()) return std::nullopt;
  return index;
}

Index rebuild_index(ByteFile& file, const std::filesystem::path& path) {
  Index index;
  Records records(file);
  ChunkReader reader(file);
  for (std::uint64_t offset = kMagic.size(); offset < file.size();) {
    if (index.chunks.size() + index.damaged.size() > limits::kChunks) {
      throw InputError(fmt::format("{}: the bag has more than the limit of {} chunks. Use a part of it.",
                                   path.string(), limits::kChunks));
    }
    const auto record = records.at(offset);
    bool sound =
        record && record->end() <= file.size() && record->op > Op::kMessage && record->op <= Op::kConnection;
    bool damaged = false;
    if (sound && record->op == Op::kConnection) sound = add_connection(index, *record, records);
    if (record && record->op == Op::kChunk) {
      const ChunkState state = add_chunk(index, reader, offset);
      sound = state == ChunkState::kWhole;
      damaged = state == ChunkState::kDamaged;
    }
    // After a fault no length is trusted. With no chunk after it, the fault is where the recording stopped.
    const std::uint64_t next = sound ? record->end() : find_chunk(file, offset + 1);
    if (damaged || (!sound && next < file.size())) index.damaged.push_back(offset);
    offset = next;
  }
  return index;
}

}  // namespace plumbline::ros1
