#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace plumbline {

struct McapChannel {
  std::string topic;
  std::string type;        ///< As in "nav_msgs/msg/Odometry".
  std::string definition;  ///< In the `ros2msg` encoding.
  std::map<std::string, std::string> metadata;
};

/// Builds an MCAP file of the ROS 2 profile in memory, with zstd chunks, indexes, a summary and checksums.
class McapWriter {
 public:
  McapWriter();

  /// Gives the channel's id.
  std::uint16_t add_channel(const McapChannel& channel);
  void add_message(std::uint16_t channel, std::uint64_t logged_ns, std::string_view cdr);
  [[nodiscard]] std::string finish() &&;

 private:
  struct TimeSpan {
    std::uint64_t first = 0;
    std::uint64_t last = 0;
    bool empty = true;

    void add(std::uint64_t time);
  };

  void close_chunk();

  std::string file_;
  TimeSpan file_span_;
  std::map<std::string, std::uint16_t> schema_ids_;  ///< By type.
  std::vector<std::uint64_t> counts_;                ///< Of each channel's messages.
  std::uint32_t chunks_ = 0;

  // The records that the summary repeats or adds.
  std::string schemas_;
  std::string channels_;
  std::string chunk_indexes_;

  // The open chunk.
  std::string chunk_;
  TimeSpan chunk_span_;
  std::map<std::uint16_t, std::string> message_indexes_;
};

}  // namespace plumbline
