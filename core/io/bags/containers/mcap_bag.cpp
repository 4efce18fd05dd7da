#include "mcap_bag.hpp"

#include <fmt/format.h>

#include <set>
#include <utility>

#include "bag_limits.hpp"
#include "mcap_summary.hpp"
#include "mcap_walker.hpp"

namespace plumbline {
namespace {

class McapBag final : public Ros2Part {
 public:
  McapBag(const std::filesystem::path& name, std::unique_ptr<ByteFile> file)
      : Ros2Part(name), file_(std::move(file)), summary_(mcap::read_summary(*file_)) {
    if (!summary_.closed) report("the recording was cut short, and has no index. What it holds is read.");
    if (summary_.damaged) report("its index is damaged, so the whole file is searched.");
    if (summary_.counted) {
      note_time(summary_.first_ns);
      note_time(summary_.last_ns);
    } else {
      survey();
    }
    list_topics();
  }

  void read(std::span<const size_t> wanted, const MessageVisitor& visit) override {
    const std::set<size_t> topics(wanted.begin(), wanted.end());
    std::vector<int> topic_of(mcap::kIds, -1);
    for (const auto& [channel, topic] : topic_of_channel_)
      if (topics.contains(topic)) topic_of[channel] = static_cast<int>(topic);
    std::uint64_t expected = 0;
    for (const size_t topic : topics) expected += topics_.at(topic).count;
    if (expected == 0) return;

    const auto is_wanted = [&](std::uint16_t channel) { return topic_of[channel] >= 0; };
    std::uint64_t found = 0;
    mcap::Walker walker(*file_, summary_.closed,
                        {.wants = [&](std::uint16_t channel, std::int64_t) { return is_wanted(channel); },
                         .message =
                             [&](std::uint16_t channel, std::int64_t logged_ns, Bytes data) {
                               ++found;
                               deliver({static_cast<size_t>(topic_of[channel]), logged_ns, data}, visit);
                             },
                         .damaged = [this](const std::string& damage) { report(damage); }});
    // What lies between the known chunks is walked too, so one loop serves files with any share of indexes.
    std::uint64_t position = mcap::kMagic.size();
    for (const mcap::ChunkPlace& chunk : summary_.chunks) {
      walker.walk(position, chunk.begin);
      if (!chunk.channels_known || std::ranges::any_of(chunk.channels, is_wanted)) walker.walk_chunk(chunk);
      position = chunk.end;
    }
    walker.walk(position, summary_.data_end);
    if (found != expected && warnings().empty())
      report(fmt::format("it lists {} messages where {} were found, so it may be damaged.", expected, found));
  }

 private:
  /// Counts the messages and indexes the chunks, as the summary should have.
  void survey() {
    summary_.counts.clear();
    summary_.chunks.clear();
    std::set<std::uint16_t> met;
    const auto count = [&](std::uint16_t channel, std::int64_t logged_ns) {
      ++summary_.counts[channel];
      met.insert(channel);
      note_time(logged_ns);
      return false;
    };
    const auto index = [&](std::uint64_t begin, std::uint64_t end) {
      if (summary_.chunks.size() < limits::kChunks)
        summary_.chunks.push_back({begin, end, true, {met.begin(), met.end()}});
      met.clear();
    };
    mcap::Walker(*file_, summary_.closed,
                 {.wants = count,
                  .definition = std::bind_front(&mcap::Summary::define, &summary_),
                  .chunk = index,
                  .damaged = [this](const std::string& damage) { report(damage); }})
        .walk(mcap::kMagic.size(), summary_.data_end);
  }

  void list_topics() {
    for (const auto& [id, channel] : summary_.channels)
      topic_of_channel_[id] =
          declare_topic(channel.topic, summary_.schemas[channel.schema], channel.encoding);
    std::uint64_t nameless = 0;
    for (const auto& [id, count] : summary_.counts) {
      const auto known = topic_of_channel_.find(id);
      (known == topic_of_channel_.end() ? nameless : topics_[known->second].count) += count;
    }
    if (nameless > 0)
      report(fmt::format("{} messages are passed over, since the record that names their topic is lost.",
                         nameless));
  }

  std::unique_ptr<ByteFile> file_;
  mcap::Summary summary_;
  std::map<std::uint16_t, size_t> topic_of_channel_;
};

}  // namespace

std::unique_ptr<Bag> open_mcap(const std::filesystem::path& name, std::unique_ptr<ByteFile> file) {
  return std::make_unique<McapBag>(name, std::move(file));
}

}  // namespace plumbline
