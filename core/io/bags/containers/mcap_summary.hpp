#pragma once

#include <map>

#include "byte_file.hpp"
#include "mcap_records.hpp"

namespace plumbline::mcap {

struct Channel {
  std::uint16_t schema = 0;  ///< 0 for none.
  std::string topic;
  std::string encoding;
};

/// What a file holds, from its summary section or from a walk through it.
struct Summary {
  bool closed = false;   ///< Whether the file has its footer.
  bool damaged = false;  ///< Whether it has a summary section that cannot be trusted.
  bool counted = false;  ///< Whether every message is counted, and every counted channel described.
  std::uint64_t data_end = 0;
  std::map<std::uint16_t, std::string> schemas;
  std::map<std::uint16_t, Channel> channels;
  std::map<std::uint16_t, std::uint64_t> counts;
  std::int64_t first_ns = 0;
  std::int64_t last_ns = 0;
  std::vector<ChunkPlace> chunks;  ///< In order and apart, but perhaps not all.

  /// Takes a schema or a channel, unless its id is known. False if it is malformed or past the limits.
  bool define(Opcode opcode, Bytes record);
};

/// Whatever the end of the file tells; each part of it is optional.
Summary read_summary(ByteFile& file);

}  // namespace plumbline::mcap
