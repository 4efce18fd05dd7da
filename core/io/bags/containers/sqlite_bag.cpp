#include "sqlite_bag.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>

#include "bag_limits.hpp"
#include "ros2_part.hpp"
#include "sqlite_database.hpp"
#include "sqlite_salvage.hpp"

namespace plumbline {
namespace {

/// Beyond any recording's rows, and far from overflow.
constexpr std::int64_t kLastRow = std::int64_t{1} << 48;
/// A search for the end of some damage loses at most one more row for this many that are damaged.
constexpr std::int64_t kSearchFineness = 64;
/// Searching may take one seek for each row that the file has room for, and enough more to reach kLastRow.
constexpr std::uint64_t kRowBytes = 16;
constexpr std::uint64_t kSpareSeeks = 10'000;

Bytes column_bytes(sqlite3_stmt* row, int column) {
  const auto* data = static_cast<const std::byte*>(sqlite3_column_blob(row, column));
  return {data, data == nullptr ? 0 : static_cast<size_t>(sqlite3_column_bytes(row, column))};
}

class SqliteBag final : public Ros2Part {
 public:
  SqliteBag(const std::filesystem::path& name, const std::filesystem::path& file)
      : Ros2Part(name), database_(name, file) {
    database_.require_stored("topics");
    database_.require_stored("messages");
    if (database_.cut_short()) report("the recording was cut short. What it holds is read.");
    if (database_.cut_short()) pages_.emplace(file);
    list_topics();
    std::uint64_t nameless = 0;
    scan({}, [&](const MessageRow& row) {
      const auto known = topic_of_id_.find(row.topic_id);
      ++(known == topic_of_id_.end() ? nameless : topics_[known->second].count);
      note_time(row.logged_ns);
    });
    if (nameless > 0)
      report(fmt::format("{} messages are passed over, since their topic is not listed.", nameless));
  }

  void read(std::span<const size_t> wanted, const MessageVisitor& visit) override {
    TopicOfId chosen;
    for (const auto& [id, topic] : topic_of_id_)
      if (topics_[topic].count > 0 && std::ranges::find(wanted, topic) != wanted.end()) chosen[id] = topic;
    if (chosen.empty()) return;
    std::uint64_t bytes = 0;
    scan(chosen, [&](const MessageRow& row) {
      const auto topic = chosen.find(row.topic_id);
      if (topic == chosen.end()) return;
      bytes += row.data.size();
      if (bytes > database_.size()) database_.fail("its messages are larger than the file");
      deliver({topic->second, row.logged_ns, row.data}, visit);
    });
  }

 private:
  using TopicOfId = std::map<std::int64_t, size_t>;
  enum Column { kRow, kTopic, kTime, kData };

  void list_topics() {
    const auto rows =
        database_.prepare("SELECT id, name, type, serialization_format FROM topics NOT INDEXED");
    size_t count = 0;
    for (int status = database_.step(rows); status != SQLITE_DONE; status = database_.step(rows)) {
      if (status != SQLITE_ROW) database_.fail("its list of topics is damaged");
      if (++count > limits::kTopics)
        database_.fail(fmt::format("it is past the limit of {} topics", limits::kTopics));
      const auto text = [&](int column) { return as_text(column_bytes(rows.get(), column)); };
      topic_of_id_[sqlite3_column_int64(rows.get(), 0)] = declare_topic(text(1), text(2), text(3));
    }
  }

  /// Visits all rows as they are stored, with the data of the chosen, and seeks past what cannot be read.
  template <typename Visit>
  void scan(const TopicOfId& chosen, const Visit& visit) {
    std::string ids;
    for (const auto& entry : chosen) ids += fmt::format("{}{}", ids.empty() ? "" : ",", entry.first);
    // SQLite keeps a large value on pages of its own, and reads them only if the value is asked for.
    const std::string data = fmt::format("CASE WHEN topic_id IN ({}) THEN data END", ids);
    const auto rows = database_.prepare(fmt::format(
        "SELECT rowid, topic_id, timestamp, {} FROM messages NOT INDEXED WHERE rowid >= ?", data));
    std::int64_t next = 0;     // The row after the last that was read.
    std::int64_t skipped = 0;  // How far past it the search has come.
    std::uint64_t seeks = 0;
    sqlite3_bind_int64(rows.get(), 1, next);
    while (next + skipped <= kLastRow) {
      const int status = database_.step(rows);
      if (status == SQLITE_DONE) break;
      const std::int64_t row = status == SQLITE_ROW ? sqlite3_column_int64(rows.get(), kRow) : -1;
      if (row >= next + skipped && row <= kLastRow) {
        if (skipped > 0) report_rows(next, fmt::format("row {}", row - 1));
        visit(MessageRow{sqlite3_column_int64(rows.get(), kTopic), sqlite3_column_int64(rows.get(), kTime),
                         column_bytes(rows.get(), kData)});
        next = row + 1;
        skipped = 0;
        continue;
      }
      if (++seeks > kSpareSeeks + database_.size() / kRowBytes) database_.fail("it is damaged throughout");
      skipped += 1 + skipped / kSearchFineness;
      sqlite3_reset(rows.get());
      sqlite3_bind_int64(rows.get(), 1, next + skipped);
    }
    if (pages_) {
      salvage_rows(
          *pages_, next, [&](std::int64_t id) { return chosen.contains(id); }, visit);
    } else if (skipped > 0) {
      report_rows(next, "the end");
    }
  }

  void report_rows(std::int64_t first, const std::string& last) {
    report(fmt::format(
        "the messages from row {} to {} are damaged or past the limit of {} MiB, and are passed over.",
        std::max<std::int64_t>(first, 1), last, limits::kMessageBytes >> 20));
  }

  SqliteDatabase database_;
  std::optional<ByteFile> pages_;  ///< Only of a file that was cut short.
  TopicOfId topic_of_id_;
};

}  // namespace

std::unique_ptr<Bag> open_sqlite_bag(const std::filesystem::path& name, const std::filesystem::path& file) {
  return std::make_unique<SqliteBag>(name, file);
}

}  // namespace plumbline
