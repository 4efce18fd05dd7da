#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

// A ROS recording as topics of undecoded messages, whatever its container.

namespace plumbline {

using Bytes = std::span<const std::byte>;

enum class MessageEncoding { kRos1, kCdr, kOther };

/// A name that carries two types is two topics.
struct Topic {
  std::string name;  ///< With one leading slash.
  std::string type;  ///< As in "nav_msgs/Odometry", for ROS 2 as well.
  MessageEncoding encoding = MessageEncoding::kOther;
  std::uint64_t count = 0;
};

struct RawMessage {
  size_t topic = 0;            ///< A place in Bag::topics().
  std::int64_t logged_ns = 0;  ///< When it was recorded, on the recorder's clock.
  Bytes data;                  ///< Valid only during the visit.
};

using MessageVisitor = std::function<void(const RawMessage&)>;

/// It is streamed, and never held in memory. Errors are InputErrors that name the file.
class Bag {
 public:
  virtual ~Bag() = default;

  /// Visits the messages of these topics in the order of storage, which need not be that of time.
  virtual void read(std::span<const size_t> wanted, const MessageVisitor& visit) = 0;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] const std::vector<Topic>& topics() const { return topics_; }
  /// From the first message recorded to the last, in seconds.
  [[nodiscard]] double duration() const { return 1e-9 * static_cast<double>(last_ns_ - first_ns_); }
  [[nodiscard]] std::int64_t first_ns() const { return first_ns_; }
  [[nodiscard]] std::int64_t last_ns() const { return last_ns_; }
  /// Of an end that is missing and chunks that are damaged. Reading may add to them.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 protected:
  explicit Bag(std::filesystem::path path) : path_(std::move(path)) {}

  /// The place of this topic, which is added if it is new. The name and the type may be spelt in any ROS way.
  size_t add_topic(std::string name, std::string type, MessageEncoding encoding);
  /// Keeps a warning once, however often the bag is read.
  void warn(const std::string& warning);

  std::filesystem::path path_;
  std::vector<Topic> topics_;
  std::int64_t first_ns_ = 0;
  std::int64_t last_ns_ = 0;

 private:
  std::vector<std::string> warnings_;
};

/// Whether it is a rosbag2 folder, or has a bag's extension or first bytes.
bool is_bag(const std::filesystem::path& path);
std::unique_ptr<Bag> open_bag(const std::filesystem::path& path);

}  // namespace plumbline
