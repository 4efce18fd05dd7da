#pragma once

#include <optional>
#include <vector>

#include "io/bags/bag.hpp"

namespace plumbline {

/// kLz4 is the frame format.
enum class Compression { kNone, kBz2, kLz4, kZstd };

/// Replaces `out` with the unpacked bytes. False if they are damaged, cut short, not of the declared size or
/// past limits::kChunkBytes; `out` then holds what came before the fault. Memory grows with what really
/// unpacks, whatever size is declared.
bool decompress(Compression compression, Bytes in, std::optional<size_t> declared_size,
                std::vector<std::byte>& out);

}  // namespace plumbline
