#pragma once

#include "ros1_record.hpp"

namespace plumbline::ros1 {

enum class ChunkState {
  kWhole,
  kUnfinished,  ///< The file ends in it.
  kDamaged
};

/// Gives false for a record that is malformed.
using RecordVisitor = std::function<bool(const Record&, Records&)>;

class ChunkReader {
 public:
  explicit ChunkReader(ByteFile& file) : file_(&file), records_(file) {}

  /// Visits the messages and connections of the chunk at this offset, up to the first fault. A plain chunk is
  /// read in place, so data that the visitor does not ask for is never read. A packed one that fails its
  /// checks gives nothing.
  ChunkState walk(std::uint64_t offset, const RecordVisitor& visit);

 private:
  ByteFile* file_;
  Records records_;
  std::vector<std::byte> packed_;
  std::vector<std::byte> unpacked_;
};

}  // namespace plumbline::ros1
