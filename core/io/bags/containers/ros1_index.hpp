#pragma once

#include <limits>
#include <map>

#include "ros1_record.hpp"

namespace plumbline::ros1 {

struct Connection {
  std::string topic;
  std::string type;
};

struct MessageCount {
  std::uint32_t connection = 0;
  std::uint32_t count = 0;
};

struct Chunk {
  std::uint64_t offset = 0;
  std::vector<MessageCount> counts;
};

/// What a bag holds, and where.
struct Index {
  std::map<std::uint32_t, Connection> connections;
  std::vector<Chunk> chunks;  ///< In the file's order.
  std::int64_t first_ns = std::numeric_limits<std::int64_t>::max();
  std::int64_t last_ns = 0;
  std::vector<std::uint64_t> damaged;  ///< Offsets of the chunks that rebuilding found so.
};

/// The index at the end of the file, or nothing if it is missing, damaged or past a limit.
std::optional<Index> read_index(ByteFile& file);
/// From the chunks themselves, taking up again after damage. Throws an InputError past a limit.
Index rebuild_index(ByteFile& file, const std::filesystem::path& path);

}  // namespace plumbline::ros1
