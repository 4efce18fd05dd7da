#include "io/bags/containers/ros2_bag.hpp"

#include <fmt/format.h>
#include <lz4frame.h>
#include <sqlite3.h>
#include <zlib.h>
#include <zstd.h>

#include <map>

#include "support/matchers.hpp"

namespace plumbline {
namespace {

namespace fs = std::filesystem;
using testing::Contains;
using testing::ElementsAre;
using Messages = std::vector<std::string>;

Messages read_topic(Bag& bag, const std::string& name) {
  std::vector<size_t> wanted;
  for (size_t i = 0; i < bag.topics().size(); ++i)
    if (bag.topics()[i].name == name) wanted.push_back(i);
  Messages messages;
  bag.read(wanted, [&](const RawMessage& message) {
    messages.emplace_back(reinterpret_cast<const char*>(message.data.data()), message.data.size());
  });
  return messages;
}

std::string pose(int i) { return fmt::format("pose {:04}", i); }

Messages poses(int begin, int end, Messages before = {}) {
  for (int i = begin; i < end; ++i) before.push_back(pose(i));
  return before;
}

std::string pack(const std::string& compression, const std::string& bytes) {
  if (compression.empty()) return bytes;
  std::string packed(2 * bytes.size() + 1024, '\0');
  packed.resize(compression == "lz4"
                    ? LZ4F_compressFrame(packed.data(), packed.size(), bytes.data(), bytes.size(), nullptr)
                    : ZSTD_compress(packed.data(), packed.size(), bytes.data(), bytes.size(), 1));
  return packed;
}

std::string little(std::uint64_t value, size_t bytes) {
  std::string text(bytes, '\0');
  for (size_t i = 0; i < bytes; ++i) text[i] = static_cast<char>(value >> (8 * i));
  return text;
}
std::string sized(const std::string& text) { return little(text.size(), 4) + text; }
std::string record(char opcode, const std::string& body) { return opcode + little(body.size(), 8) + body; }
std::string crc(const std::string& bytes) {
  return little(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()), 4);
}

/// Four runs of ten messages: poses 0 to 9, poses 10 to 19, images, and poses 20 to 29.
struct Mcap {
  std::string compression = {};
  bool chunked = true;
  bool summary = true;
  bool statistics = true;
  bool indexes = true;
  std::string encoding = "cdr";
  std::vector<size_t> offsets = {};  ///< Of the runs, once written.

  std::string write() {
    const std::string magic = "\x89MCAP0\r\n";
    std::string names =
        record(3, little(1, 2) + sized("geometry_msgs/msg/PoseStamped") + sized("ros2msg") + sized(""));
    names += record(4, little(1, 2) + little(1, 2) + sized("pose") + sized(encoding) + sized(""));
    names += record(4, little(2, 2) + little(0, 2) + sized("/image") + sized("jpeg") + sized(""));
    std::string file = magic + record(1, sized("ros2") + sized("")) + record('\x80', "a private record");
    std::string tail = names;
    for (int run = 0, number = 0; run < 4; ++run) {
      const std::string channel = little(run == 2 ? 2 : 1, 2);
      std::string records = run == 0 ? names : "";
      for (int i = 0; i < 10; ++i) {
        records += record(5, channel + little(0, 4) + little(100 + 10 * run + i, 8) + little(0, 8) +
                                 (run == 2 ? "image" : pose(number++)));
      }
      offsets.push_back(file.size());
      const std::string packed = pack(compression, records);
      const std::string times(16, '\0');
      const std::string chunk = record(6, times + little(records.size(), 8) + crc(records) +
                                              sized(compression) + little(packed.size(), 8) + packed);
      const std::string index = record(7, channel + sized(""));
      if (chunked && indexes) {
        tail +=
            record(8, times + little(file.size(), 8) + little(chunk.size(), 8) +
                          sized(channel + little(file.size() + chunk.size(), 8)) + little(index.size(), 8) +
                          sized(compression) + little(packed.size(), 8) + little(records.size(), 8));
      }
      file += chunked ? chunk + (indexes ? index : "") : records;
    }
    file += record(15, crc(file));
    if (statistics) {
      tail += record(11, little(40, 8) + std::string(18, '\0') + little(100, 8) + little(139, 8) +
                             sized(little(1, 2) + little(30, 8) + little(2, 2) + little(10, 8)));
    }
    if (!summary) tail.clear();
    tail += '\x02' + little(20, 8) + little(summary ? file.size() : 0, 8) + little(0, 8);
    return file + tail + crc(tail) + magic;
  }
};

class Ros2Bag : public testing::Test {
 protected:
  std::unique_ptr<Bag> open(const std::string& name, const std::string& content) {
    folder.write(name, content);
    return open_ros2_bag(folder.path(name));
  }

  /// Poses, with an image after each. The database stays open until the result is dropped.
  auto database(const std::string& name, int begin, int end, const std::string& before = "",
                const std::string& compression = "") {
    fs::create_directories(folder.path(name).parent_path());
    sqlite3* connection = nullptr;
    sqlite3_open(folder.path(name).c_str(), &connection);
    std::string sql = "PRAGMA synchronous = OFF;" + before + R"(
        BEGIN;
        CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT, serialization_format TEXT);
        CREATE TABLE IF NOT EXISTS messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB);
        INSERT INTO topics VALUES (7, '/pose', 'geometry_msgs/msg/PoseStamped', 'cdr'), (9, '/image', 'a/B', 'cdr');)";
    for (int i = begin; i < end; ++i) {
      std::string hex;
      for (const unsigned char byte : pack(compression, pose(i))) hex += fmt::format("{:02x}", byte);
      sql += fmt::format("INSERT INTO messages VALUES (NULL, 7, {0}, x'{1}'), (NULL, 9, {0}, zeroblob(300));",
                         i, hex);
    }
    EXPECT_EQ(sqlite3_exec(connection, (sql + "COMMIT").c_str(), nullptr, nullptr, nullptr), SQLITE_OK);
    return std::unique_ptr<sqlite3, decltype(&sqlite3_close)>(connection, sqlite3_close);
  }

  [[nodiscard]] std::map<std::string, std::string> contents() const {
    std::map<std::string, std::string> files;
    for (const auto& entry : fs::directory_iterator(folder.path()))
      files[entry.path().filename()] = folder.read(entry.path().filename());
    return files;
  }

  Workspace folder;
};

TEST_F(Ros2Bag, PublicRecordingsGiveTheirCounts) {
  REQUIRE_DATASETS();
  for (const auto& [name, topic, count] : std::vector<std::tuple<std::string, std::string, size_t>>{
           {"tf/tf_example", "/tf", 517},
           {"tf/tf_example/metadata.yaml", "/tf", 517},
           {"tf/tf_example/tf_example.db3", "/tf", 517},
           {"nav2/nav2_turtlebot.mcap", "/odom", 2639},
           {"zstd/db3_zstd", "/rosout", 6},
           {"zstd/mcap_zstd", "/rosout", 6},
           {"zstd/mcap_zstd/part_0.mcap.zstd", "/rosout", 6},
           {"split/wbag", "/AAA", 804}}) {
    const auto bag = open_ros2_bag(dataset("bags/" + name));
    EXPECT_THAT(read_topic(*bag, topic), SizeIs(count)) << name;
    for (const Topic& each : bag->topics())
      EXPECT_THAT(read_topic(*bag, each.name), SizeIs(each.count)) << name;
    EXPECT_THAT(bag->warnings(), IsEmpty()) << name;
  }
  const auto all = open_ros2_bag(dataset("bags/all-types/test_bag_mcap"));
  EXPECT_THAT(all->topics(), SizeIs(94));
  for (const Topic& topic : all->topics()) EXPECT_THAT(read_topic(*all, topic.name), SizeIs(2));
}

TEST_F(Ros2Bag, EveryMcapLayoutGivesTheSameMessages) {
  for (const char* compression : {"", "zstd", "lz4"}) {
    for (int bits = 0; bits < 16; ++bits) {
      SCOPED_TRACE(fmt::format("{} {:04b}", compression, bits));
      const auto bag =
          open("a.mcap",
               Mcap{compression, (bits & 1) != 0, (bits & 2) != 0, (bits & 4) != 0, (bits & 8) != 0}.write());
      ASSERT_THAT(bag->topics(), SizeIs(2));
      EXPECT_EQ(bag->topics()[0].type, "geometry_msgs/PoseStamped");
      EXPECT_EQ(bag->topics()[0].count, 30);
      EXPECT_EQ(bag->topics()[1].encoding, MessageEncoding::kOther);
      EXPECT_EQ(std::pair(bag->first_ns(), bag->last_ns()), std::pair(100L, 139L));
      EXPECT_EQ(read_topic(*bag, "/pose"), poses(0, 30));
      EXPECT_THAT(bag->warnings(), IsEmpty());
    }
  }
  EXPECT_EQ(open("a.mcap", Mcap{.encoding = "ros1"}.write())->topics()[0].encoding, MessageEncoding::kRos1);
}

TEST_F(Ros2Bag, AnMcapCutAnywhereGivesWhatItHolds) {
  for (Mcap mcap : {Mcap{}, Mcap{.compression = "zstd"}, Mcap{.chunked = false}}) {
    const std::string whole = mcap.write();
    for (size_t size = 8; size < whole.size(); size += 7) {
      const auto bag = open("cut.mcap", whole.substr(0, size));
      const Messages found = read_topic(*bag, "/pose");
      ASSERT_EQ(found, poses(0, static_cast<int>(found.size()))) << size;
      ASSERT_GE(found.size(), size >= mcap.offsets[2] ? 20 : 0);
      if (mcap.compression.empty() && found.size() < 30) {
        ASSERT_GT(whole.find(pose(static_cast<int>(found.size()))) + pose(0).size(), size);
      }
      ASSERT_THAT(bag->warnings(), ElementsAre(HasSubstr("cut short"))) << size;
    }
  }
}

TEST_F(Ros2Bag, ADamagedChunkIsNamedAndPassedOver) {
  for (Mcap mcap : {Mcap{}, Mcap{.compression = "lz4"}, Mcap{.compression = "zstd", .summary = false}}) {
    const std::string whole = mcap.write();
    for (const size_t place : {7, 35, 90}) {  // Its length, its CRC, its records.
      std::string bytes = whole;
      bytes[mcap.offsets[1] + place] ^= 0x40;
      const auto bag = open("a.mcap", bytes);
      EXPECT_EQ(read_topic(*bag, "/pose"), poses(20, 30, poses(0, 10)));
      EXPECT_THAT(bag->warnings(),
                  Contains(HasSubstr(fmt::format("a.mcap: the chunk at byte {} ", mcap.offsets[1]))));
    }
  }
}

TEST_F(Ros2Bag, AChunkOfOtherTopicsIsNotRead) {
  std::string bytes = Mcap{}.write();
  bytes[bytes.rfind("image", bytes.find(pose(20)))] = '?';
  const auto bag = open("a.mcap", bytes);
  EXPECT_EQ(read_topic(*bag, "/pose"), poses(0, 30));
  EXPECT_THAT(bag->warnings(), IsEmpty());
  EXPECT_THAT(read_topic(*bag, "/image"), IsEmpty());
  EXPECT_THAT(bag->warnings(), ElementsAre(HasSubstr("CRC")));
}

TEST_F(Ros2Bag, TheOtherCrcsAndDeclaredSizesAreChecked) {
  const auto warnings = [&](Mcap mcap, size_t kept, const auto& place) {
    std::string bytes = mcap.write();
    bytes[place(bytes, mcap)] ^= 1;
    const auto bag = open("a.mcap", bytes);
    EXPECT_THAT(read_topic(*bag, "/pose"), SizeIs(kept));
    return bag->warnings();
  };
  EXPECT_THAT(warnings({}, 30, [](auto& bytes, auto&) { return bytes.rfind("pose"); }),
              ElementsAre(HasSubstr("index is damaged")));
  EXPECT_THAT(warnings({.chunked = false}, 30, [](auto& bytes, auto&) { return bytes.find(pose(5)); }),
              ElementsAre(HasSubstr("CRC")));
  EXPECT_THAT(warnings({.compression = "zstd"}, 20, [](auto&, auto& mcap) { return mcap.offsets[1] + 30; }),
              ElementsAre(HasSubstr("limit")));
}

TEST_F(Ros2Bag, PartsAreReadInOrderAndAMissingOneIsNamed) {
  constexpr int kParts = 105;  // More than stay open.
  std::string metadata = "rosbag2_bagfile_information:\n  version: 2\n  relative_file_paths:\n";
  for (int i = 0; i < kParts; ++i) {
    database(fmt::format("walk/walk_{}.db3", i), i, i + 1);
    metadata += fmt::format("    - old_name/walk_{}.db3\n", i);
  }
  auto bag = open_ros2_bag(folder.path("walk"));
  EXPECT_EQ(read_topic(*bag, "/pose"), poses(0, kParts));
  EXPECT_EQ(bag->last_ns(), kParts - 1);
  EXPECT_THAT(bag->warnings(), ElementsAre(HasSubstr("no metadata.yaml")));

  fs::remove(folder.path("walk/walk_3.db3"));
  folder.write("walk/walk_4.db3", "");
  bag = open("walk/metadata.yaml", metadata);
  EXPECT_EQ(read_topic(*bag, "/pose"), poses(5, kParts, poses(0, 3)));
  EXPECT_THAT(bag->warnings(),
              ElementsAre(HasSubstr("'walk_3.db3' is missing"), HasSubstr("walk_4.db3: the file is empty")));
  EXPECT_THAT(open("walk/metadata.yaml", "[")->warnings(), Contains(HasSubstr("metadata.yaml is damaged")));
}

TEST_F(Ros2Bag, AFolderOfNoRecordingOrOfSeveralIsRefused) {
  const auto error = [&] { return input_error([&] { open_ros2_bag(folder.path()); }); };
  EXPECT_THAT(error(), HasSubstr("no .db3 or .mcap"));
  database("run1.db3", 0, 1);
  database("run2.db3", 0, 1);
  EXPECT_THAT(error(), HasSubstr("several recordings"));
}

TEST_F(Ros2Bag, ZstdIsUnpackedByFileAndByMessage) {
  database("a.db3", 0, 20, "", "zstd");
  EXPECT_EQ(read_topic(*open_ros2_bag(folder.path("a.db3")), "/pose"), poses(0, 20));
  database("b.db3", 0, 2000, "PRAGMA journal_mode = WAL;");
  const std::string packed = pack("zstd", folder.read("b.db3"));
  EXPECT_EQ(read_topic(*open("b.db3.zstd", packed), "/pose"), poses(0, 2000));
  EXPECT_THAT(open("b.db3.zstd", packed.substr(0, packed.size() - 1))->warnings(),
              Contains(HasSubstr("cut short")));
}

TEST_F(Ros2Bag, AWriteAheadLogIsReadAndNothingIsWritten) {
  {
    const auto recorder = database("live.db3", 0, 50, "PRAGMA journal_mode = WAL;");
    folder.write("crashed 100%?.db3", folder.read("live.db3"));
    folder.write("crashed 100%?.db3-wal", folder.read("live.db3-wal"));
  }
  const auto before = contents();
  for (const char* name : {"live.db3", "crashed 100%?.db3"})
    EXPECT_EQ(read_topic(*open_ros2_bag(folder.path(name)), "/pose"), poses(0, 50)) << name;
  EXPECT_TRUE(contents() == before);
}

TEST_F(Ros2Bag, ADatabaseThatIsCutOrDamagedGivesTheRest) {
  database("a.db3", 0, 1000);
  std::string bytes = folder.read("a.db3");
  auto bag = open("cut.db3", bytes.substr(0, bytes.find(pose(500))));
  Messages found = read_topic(*bag, "/pose");
  EXPECT_EQ(found, poses(0, static_cast<int>(found.size())));
  EXPECT_GT(found.size(), 480);
  EXPECT_THAT(bag->warnings(), ElementsAre(HasSubstr("cut short")));

  constexpr size_t kPage = 4096;
  bytes.replace(bytes.find(pose(500)) / kPage * kPage, kPage, kPage, '\0');
  bag = open("damaged.db3", bytes);
  found = read_topic(*bag, "/pose");
  Messages left = poses(0, 1000);
  std::erase_if(left, [&](const std::string& message) { return bytes.find(message) == std::string::npos; });
  EXPECT_EQ(found, left);
  EXPECT_THAT(bag->warnings(), ElementsAre(HasSubstr("from row")));
}

TEST_F(Ros2Bag, RowsOfAnUnfinishedTransactionAreFound) {
  const auto recorder = database("live.db3", 0, 10);
  ASSERT_EQ(sqlite3_exec(recorder.get(), R"(
      PRAGMA cache_size = 20; BEGIN;
      WITH RECURSIVE n(i) AS (SELECT 10 UNION ALL SELECT i + 1 FROM n WHERE i < 999)
      INSERT INTO messages SELECT NULL, 7, i, CAST(printf('%.*c', 10 * i, 'x') || printf('pose %04d', i) AS BLOB) FROM n)",
                         nullptr, nullptr, nullptr),
            SQLITE_OK);
  folder.write("crashed.db3-journal", folder.read("live.db3-journal"));
  const auto bag = open("crashed.db3", folder.read("live.db3"));
  const Messages found = read_topic(*bag, "/pose");
  ASSERT_GT(found.size(), 950);
  for (int i = 10; i < 950; ++i) ASSERT_TRUE(found[i] == std::string(10UL * i, 'x') + pose(i)) << i;
  EXPECT_THAT(bag->warnings(), Contains(HasSubstr("cut short")));
}

TEST_F(Ros2Bag, ADatabaseThatComputesItsMessagesIsRefused) {
  database("view.db3", 0, 0,
           "CREATE VIEW messages AS WITH RECURSIVE n(id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM n) "
           "SELECT id, id AS rowid, 7 AS topic_id, id AS timestamp, x'00' AS data FROM n;");
  database("column.db3", 0, 0,
           "CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id, timestamp, data AS (zeroblob(1e8)));");
  for (const std::string name : {"view.db3", "column.db3"})
    EXPECT_THAT(input_error([&] { open_ros2_bag(folder.path(name)); }), HasSubstr(name + ": cannot read"));
}

}  // namespace
}  // namespace plumbline
