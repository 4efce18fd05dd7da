#include "ros1_bag.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <unordered_map>

#include "bag_limits.hpp"
#include "io/text/text.hpp"
#include "plumbline/error.hpp"
#include "ros1_chunk.hpp"
#include "ros1_index.hpp"

namespace plumbline {
namespace {

class Ros1Bag : public Bag {
 public:
  explicit Ros1Bag(const std::filesystem::path& path) : Bag(path), file_(path) {
    refuse_encrypted();
    std::optional<ros1::Index> index = ros1::read_index(file_);
    rebuilt_ = !index;
    if (rebuilt_) {
      index = ros1::rebuild_index(file_, path);
      if (index->connections.empty())
        fail("the bag is cut short or damaged before its first message. Use another copy.");
      warn(
          named("the bag's index is missing or damaged, as when a recording is cut short. The messages that "
                "it holds are read."));
    }
    adopt(std::move(*index));
  }

  void read(std::span<const size_t> wanted, const MessageVisitor& visit) override {
    std::unordered_map<std::uint32_t, size_t> topic_of;
    for (const auto& [connection, topic] : topic_of_) {
      if (std::ranges::find(wanted, topic) != wanted.end()) topic_of.emplace(connection, topic);
    }
    ros1::ChunkReader reader(file_);
    for (const ros1::Chunk& chunk : chunks_) {
      std::uint64_t expected = 0;
      for (const auto& [connection, count] : chunk.counts)
        expected += topic_of.contains(connection) ? count : 0;
      if (expected == 0) continue;
      std::uint64_t found = 0;
      const auto state = reader.walk(chunk.offset, [&](const ros1::Record& record, ros1::Records& records) {
        if (record.op != ros1::Op::kMessage) return true;
        const auto connection = record.fields.number<std::uint32_t>("conn");
        if (!connection) return false;
        const auto topic = topic_of.find(*connection);
        if (topic == topic_of.end()) return true;
        const auto time_ns = record.fields.time_ns("time");
        const auto data = records.data(record, limits::kMessageBytes);
        if (!time_ns || !data) return false;
        ++found;
        visit({topic->second, *time_ns, *data});
        return true;
      });
      // Rebuilding has judged the chunks already, and the last may well be unfinished.
      if (found != expected || (!rebuilt_ && state != ros1::ChunkState::kWhole)) warn_damaged(chunk.offset);
    }
  }

 private:
  [[nodiscard]] std::string named(std::string_view message) const {
    return fmt::format("{}: {}", path_.string(), message);
  }

  [[noreturn]] void fail(std::string_view message) const { throw InputError(named(message)); }

  void refuse_encrypted() {
    ros1::Records records(file_);
    const auto header = records.at(ros1::kMagic.size());
    const std::string_view encryptor = header ? header->fields.text("encryptor").value_or("") : "";
    if (!encryptor.empty() && encryptor != "rosbag/NoEncryptor")
      fail("the bag is encrypted. Run `rosbag decrypt` on it first.");
  }

  void adopt(ros1::Index index) {
    for (const auto& [id, connection] : index.connections) {
      topic_of_[id] = add_topic(to_utf8(connection.topic), to_utf8(connection.type), MessageEncoding::kRos1);
      if (topics_.size() > limits::kTopics)
        fail(fmt::format("the bag has more than the limit of {} topics. Use `rosbag filter`.",
                         limits::kTopics));
    }
    for (const std::uint64_t offset : index.damaged) warn_damaged(offset);
    chunks_ = std::move(index.chunks);
    std::uint64_t orphans = 0;
    for (const ros1::Chunk& chunk : chunks_) {
      for (const auto& [connection, count] : chunk.counts) {
        const auto topic = topic_of_.find(connection);
        (topic == topic_of_.end() ? orphans : topics_[topic->second].count) += count;
      }
    }
    if (orphans > 0)
      warn(named(fmt::format("{} messages are passed over, since their topic's record is lost.", orphans)));
    last_ns_ = index.last_ns;
    first_ns_ = std::min(index.first_ns, last_ns_);
  }

  void warn_damaged(std::uint64_t offset) {
    if (damaged_.size() < limits::kNamedDamage) damaged_.insert(offset);
    warn(named(damaged_.contains(offset) ? fmt::format("the chunk at byte {} is damaged or past a size "
                                                       "limit. What cannot be read of it is passed over.",
                                                       offset)
                                         : "more chunks are damaged than are named here."));
  }

  ByteFile file_;
  bool rebuilt_ = false;
  std::vector<ros1::Chunk> chunks_;
  std::unordered_map<std::uint32_t, size_t> topic_of_;  ///< By connection.
  std::set<std::uint64_t> damaged_;                     ///< The offsets that warnings name.
};

}  // namespace

std::unique_ptr<Bag> open_ros1_bag(const std::filesystem::path& path) {
  return std::make_unique<Ros1Bag>(path);
}

}  // namespace plumbline
