#pragma once

#include <string_view>

#include "io/bags/bag.hpp"

namespace plumbline {

/// One storage file of a recording: what the SQLite and MCAP readers share.
class Ros2Part : public Bag {
 protected:
  using Bag::Bag;

  /// As add_topic, within the limits, and with the encoding as the file names it.
  size_t declare_topic(std::string_view name, std::string_view type, std::string_view encoding);
  /// Widens the recording's span to hold this time.
  void note_time(std::int64_t logged_ns);
  /// Visits a message, unpacked first if the recorder packed each one.
  void deliver(RawMessage message, const MessageVisitor& visit);
  /// Warns of a damaged place, until too many have been named.
  void report(std::string_view damage);
  [[noreturn]] void fail(std::string_view message) const;

 private:
  bool has_time_ = false;
  std::vector<std::byte> unpacked_;
};

/// Whether the bytes start a zstd frame, as no CDR message, database or MCAP file does.
bool starts_zstd_frame(Bytes bytes);

inline std::string_view as_text(Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

}  // namespace plumbline
