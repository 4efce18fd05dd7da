#include "mcap_summary.hpp"

#include <optional>

#include "bag_limits.hpp"
#include "mcap_walker.hpp"

namespace plumbline::mcap {
namespace {

/// Two offsets and a CRC.
constexpr size_t kFooterBytes = 20;

/// Gives the number of all messages.
std::optional<std::uint64_t> take_statistics(Fields fields, Summary& summary) {
  const std::uint64_t total = fields.u64();
  fields.bytes(18);  // The numbers of schemas, channels, attachments, metadata and chunks.
  summary.first_ns = fields.time();
  summary.last_ns = fields.time();
  Fields counts(fields.sized());
  while (!counts.rest().empty()) {
    const std::uint16_t channel = counts.u16();
    if (const std::uint64_t count = counts.u64(); count > 0) summary.counts[channel] = count;
  }
  return fields.ok() && counts.ok() ? std::optional(total) : std::nullopt;
}

bool take_chunk_index(Fields fields, Summary& summary) {
  fields.time();
  fields.time();
  ChunkPlace place;
  place.begin = fields.u64();
  const std::uint64_t length = fields.u64();
  Fields indexes(fields.sized());
  const std::uint64_t indexes_length = fields.u64();
  while (!indexes.rest().empty()) {
    place.channels.push_back(indexes.u16());
    indexes.u64();
  }
  place.channels_known = !place.channels.empty();
  place.end = place.begin + length + indexes_length;
  if (!fields.ok() || !indexes.ok() || place.begin < kMagic.size() || length < kPrefixBytes ||
      std::max({place.begin, length, indexes_length, place.end}) > summary.data_end)
    return false;
  if (summary.chunks.size() < limits::kChunks) summary.chunks.push_back(std::move(place));
  return true;
}

bool counts_all(const Summary& summary, std::uint64_t total) {
  for (const auto& [id, count] : summary.counts) {
    if (count > total || !summary.channels.contains(id)) return false;
    total -= count;
  }
  return total == 0 && std::ranges::all_of(summary.channels, [&](const auto& entry) {
           return entry.second.schema == 0 || summary.schemas.contains(entry.second.schema);
         });
}

bool take_section(ByteFile& file, std::uint64_t begin, std::uint64_t end, Summary& summary) {
  std::optional<std::uint64_t> total;
  for (std::vector<std::byte> record; begin < end;) {
    if (end - begin < kPrefixBytes || !file.read_at(begin, kPrefixBytes, record)) return false;
    Fields prefix(record);
    const auto opcode = prefix.number<Opcode>();
    const std::uint64_t length = prefix.u64();
    begin += kPrefixBytes;
    if (opcode == Opcode::kInvalid || length > end - begin ||
        !file.read_at(begin, std::min<std::uint64_t>(length, limits::kHeaderBytes), record))
      return false;
    begin += length;
    if ((opcode == Opcode::kSchema || opcode == Opcode::kChannel) && !summary.define(opcode, record))
      return false;
    if (opcode == Opcode::kChunkIndex && !take_chunk_index(Fields(record), summary)) return false;
    if (opcode == Opcode::kStatistics) total = take_statistics(Fields(record), summary);
  }
  // Statistics that count nothing may simply not have been kept, and a walk through an empty file is free.
  summary.counted = total && *total > 0 && counts_all(summary, *total);
  std::ranges::sort(summary.chunks, {}, &ChunkPlace::begin);
  return std::ranges::adjacent_find(summary.chunks, [](const ChunkPlace& one, const ChunkPlace& next) {
           return one.end > next.begin;
         }) == summary.chunks.end();
}

}  // namespace

bool Summary::define(Opcode opcode, Bytes record) {
  Fields fields(record);
  const std::uint16_t id = fields.u16();
  const bool is_channel = opcode == Opcode::kChannel;
  const std::uint16_t schema = is_channel ? fields.u16() : 0;
  const std::string_view name = fields.text();
  const std::string_view encoding = fields.text();
  if (!fields.ok() || name.size() + encoding.size() > limits::kNameBytes) return false;
  if (is_channel) channels.try_emplace(id, Channel{schema, std::string(name), std::string(encoding)});
  if (!is_channel && id != 0) schemas.try_emplace(id, name);
  return true;
}

Summary read_summary(ByteFile& file) {
  Summary bare;
  bare.data_end = file.size();
  constexpr size_t kTailBytes = kPrefixBytes + kFooterBytes + kMagic.size();
  std::vector<std::byte> tail;
  if (file.size() < kMagic.size() + kTailBytes || !file.read_at(file.size() - kTailBytes, kTailBytes, tail))
    return bare;
  Fields fields(tail);
  const auto opcode = fields.number<Opcode>();
  const std::uint64_t length = fields.u64();
  const std::uint64_t begin = fields.u64();
  fields.u64();
  const std::uint32_t crc = fields.u32();
  if (opcode != Opcode::kFooter || length != kFooterBytes || as_text(fields.rest()) != kMagic) return bare;

  const std::uint64_t footer = file.size() - kTailBytes;
  bare.closed = true;
  bare.data_end = footer;
  if (begin == 0) return bare;
  Summary summary = bare;
  summary.data_end = begin;
  bare.damaged =
      begin < kMagic.size() || begin > footer ||
      (crc != 0 && crc_of(file, begin, footer + kPrefixBytes + kFooterBytes - sizeof crc) != crc) ||
      !take_section(file, begin, footer, summary);
  if (bare.damaged) return bare;
  return summary;
}

}  // namespace plumbline::mcap
