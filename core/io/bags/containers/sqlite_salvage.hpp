#pragma once

#include "byte_file.hpp"
#include "io/bags/bag.hpp"

namespace plumbline {

/// A row of rosbag2's table of messages.
struct MessageRow {
  std::int64_t topic_id = 0;
  std::int64_t logged_ns = 0;
  Bytes data;
};

/// Visits the rows from `first_row` on by searching the file's pages. A recorder that dies within a
/// transaction has written them, but not the tree that leads SQLite to them. Data is fetched only for the
/// topics that `wants` accepts.
void salvage_rows(ByteFile& file, std::int64_t first_row, const std::function<bool(std::int64_t)>& wants,
                  const std::function<void(const MessageRow&)>& visit);

}  // namespace plumbline
