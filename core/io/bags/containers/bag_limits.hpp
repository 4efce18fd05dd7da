#pragma once

#include <cstddef>

// Sizes far above real use, which a bag's declared sizes are checked against. A bag's own size has no limit.

namespace plumbline::limits {

/// Stored or unpacked. Recorders close a chunk at about 1 MiB, or after one larger message.
inline constexpr size_t kChunkBytes = size_t{512} << 20;
/// One that is read; those of other topics are passed over at any size. A raw 8K image has 100 MB.
inline constexpr size_t kMessageBytes = size_t{256} << 20;
/// A record's header, or a topic's description with its type's definition.
inline constexpr size_t kHeaderBytes = size_t{4} << 20;
/// A topic's or a type's name.
inline constexpr size_t kNameBytes = 4096;
inline constexpr size_t kTopics = 10'000;
/// Each publisher of a topic has its own connection or channel.
inline constexpr size_t kConnections = 100'000;
/// Over a terabyte at the usual size of a chunk.
inline constexpr size_t kChunks = 2'000'000;
/// Damaged places that are named one by one.
inline constexpr size_t kNamedDamage = 20;

}  // namespace plumbline::limits
