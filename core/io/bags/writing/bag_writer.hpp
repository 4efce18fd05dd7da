#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <span>
#include <string>

#include "io/bags/messages.hpp"
#include "mcap_writer.hpp"

namespace plumbline {

/// A velocity on the floor, in the moving frame.
struct PlanarTwist {
  double forward = 0;   ///< m/s
  double sideways = 0;  ///< m/s
  double turn = 0;      ///< rad/s
};

/// Builds a ROS 2 recording as an MCAP file. A topic begins with its first message, and /tf_static is
/// latched. A header's stamp may be negative. One of 0 is written as 1 ns, since readers take 0 for a stamp
/// not set.
class BagWriter {
 public:
  /// When the messages that follow were recorded.
  void set_time(std::uint64_t logged_ns) { logged_ns_ = std::max<std::uint64_t>(logged_ns, 1); }

  /// A PoseStamped, which does not name the moving frame.
  void add_pose(const std::string& topic, const PoseMessage& message);
  /// Its covariances are zero, which says that they are not known.
  void add_odometry(const std::string& topic, const PoseMessage& message, const PlanarTwist& twist);
  void add_transforms(const std::string& topic, std::span<const PoseMessage> transforms);
  void add_joints(const std::string& topic, const JointMessage& message);
  void add_scan(const std::string& topic, const ScanMessage& message);

  /// The file's bytes.
  [[nodiscard]] std::string finish() && { return std::move(file_).finish(); }

 private:
  template <typename Fill>
  void add(const std::string& topic, const char* type, const Fill& fill);

  McapWriter file_;
  std::map<std::string, std::uint16_t> channels_;  ///< By topic.
  std::uint64_t logged_ns_ = 1;
  std::string buffer_;  ///< All zeros between messages.
};

}  // namespace plumbline
