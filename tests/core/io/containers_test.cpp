#include <fmt/format.h>

#include <numeric>

#include "io/bags/containers/bag_limits.hpp"
#include "io/bags/containers/compression.hpp"
#include "io/text/text.hpp"
#include "support/bag_text.hpp"
#include "support/matchers.hpp"
#include "support/synthetic.hpp"

namespace plumbline {
namespace {

using testing::Contains;
using testing::ElementsAre;
using Lines = std::vector<std::string>;

// tests/fuzz/make_bags.py writes the same three chunks of four messages into each.
const Lines kRos1Samples = {"plain.bag", "bz2.bag", "lz4.bag"};
const Lines kChunkedSamples = {"plain.bag", "bz2.bag",   "lz4.bag",  "plain.mcap",
                               "lz4.mcap",  "zstd.mcap", "ros1.mcap"};
const Lines kSamples = {"plain.bag", "bz2.bag",   "lz4.bag",   "plain.mcap",     "lz4.mcap",
                        "zstd.mcap", "ros1.mcap", "plain.db3", "whole.mcap.zstd"};

std::string sample(const std::string& name) {
  return read_bytes(PLUMBLINE_SOURCE "/tests/samples/bag/" + name, limits::kDataFileBytes);
}

Lines messages(size_t first = 0, size_t end = 12) {
  static const Lines all = bag_text(sample("plain.bag")).messages;
  return {all.begin() + first, all.begin() + end};
}

Lines without_second_chunk() {
  Lines lines = messages();
  lines.erase(lines.begin() + 4, lines.begin() + 8);
  return lines;
}

/// Nothing if the bag is refused.
std::optional<BagText> try_bag(const std::string& bytes) {
  try {
    return bag_text(bytes);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// A ROS 1 sample, to be altered.
struct Ros1Sample {
  std::string bytes;

  [[nodiscard]] size_t chunk(int number) const {
    size_t at = 0;
    for (int i = 0; i <= number; ++i) at = bytes.find(std::string("\4\0\0\0op=\5", 8), at + 1);
    return at - 4;
  }
  /// Of a chunk's unpacked size, which its stored size and its data follow.
  [[nodiscard]] size_t sizes(int number) const { return bytes.find("size=", chunk(number)) + 5; }
  void drop_index() { bytes.replace(bytes.find("index_pos=") + 10, 8, 8, '\0'); }
};

TEST(Containers, AllGiveTheSameMessages) {
  EXPECT_THAT(messages(4, 8), ElementsAre("2000000000 /pose: 2000000000 odom> 2 2 3",
                                          "2000000000 /tf: 2000000000 odom>base 2 2 3;",
                                          "2000000000 /scan: 2000000000 laser 1,2,3",
                                          "2000000000 /odom: 2000000000 odom>base 2 2 3"));
  for (const std::string& name : kSamples) {
    const BagText text = bag_text(sample(name));
    EXPECT_EQ(text.messages, messages()) << name;
    EXPECT_EQ(text.counted, 12) << name;
    EXPECT_THAT(text.warnings, IsEmpty()) << name;
  }
}

TEST(Containers, MetadataListsTheParts) {
  EXPECT_EQ(listed_parts(sample("../rosbag2/metadata.yaml")), "walk_0.db3\nwalk_1.db3.zstd\n");
}

TEST(Containers, PublicBagsGiveWhatRosbagsReads) {
  REQUIRE_DATASETS();
  struct Expected {
    std::string name;
    size_t topics;
    size_t messages;
    std::int64_t first_ns;
    std::int64_t last_ns;
    std::uint64_t byte_sum;
  };
  const std::vector<Expected> bags = {
      {"arm/calib.bag", 3, 7678, 1706706034043597905, 1706706289397199223, 67211851},
      {"corridor/target_before.bag", 4, 4353, 1544707494129690143, 1544707581986947038, 295542410},
      {"fetch-joints/calibration_poses.bag", 1, 101, 1433708778910334110, 1433714707500500917, 3747328},
      {"husky/test1.bag", 3, 16806, 1432235498025043042, 1432235893332159182, 298452191},
      {"rovio/example.bag", 1, 2130, 1447258719215255752, 1447258826466417139, 19176357},
      {"tf/tf_example.bag", 2, 518, 1714741164111822142, 1714741215796545476, 3763729},
      {"tf/tf_example", 2, 518, 1714741164111822142, 1714741215796545476, 3765283},
      {"nav2/nav2_turtlebot.mcap", 4, 8197, 1778234353382747000, 1778234450738043000, 79434399},
      {"all-types/test_bag_mcap", 94, 188, 1749315324903302144, 1749315343603302144, 1279186},
      {"zstd/db3_zstd", 2, 6, 1758921866960577435, 1758921866961300220, 61788},
      {"zstd/mcap_zstd", 2, 6, 1758921828523021747, 1758921828523622627, 61806},
      {"split/wbag", 8, 6074, 1000, 2998, 9443846},
  };
  for (const Expected& expected : bags) {
    SCOPED_TRACE(expected.name);
    ASSERT_TRUE(is_bag(dataset("bags/" + expected.name)));
    const auto bag = open_bag(dataset("bags/" + expected.name));
    ASSERT_THAT(bag->topics(), SizeIs(expected.topics));
    std::vector<size_t> all(expected.topics);
    std::iota(all.begin(), all.end(), 0);
    std::vector<size_t> counts(all.size());
    std::uint64_t byte_sum = 0;
    bag->read(all, [&](const RawMessage& message) {
      ++counts.at(message.topic);
      for (const std::byte byte : message.data) byte_sum += std::to_integer<unsigned>(byte);
    });
    for (const size_t topic : all) EXPECT_EQ(counts[topic], bag->topics()[topic].count);
    EXPECT_EQ(std::reduce(counts.begin(), counts.end()), expected.messages);
    EXPECT_EQ(byte_sum, expected.byte_sum);
    EXPECT_EQ(bag->first_ns(), expected.first_ns);
    EXPECT_EQ(bag->last_ns(), expected.last_ns);
    EXPECT_THAT(bag->warnings(), IsEmpty());
  }
}

TEST(Containers, ABagCutAnywhereGivesWhatItHoldsAndAWarning) {
  for (const std::string& name : kChunkedSamples) {
    const std::string bytes = sample(name);
    size_t most = 0;
    for (size_t size = 0; size < bytes.size(); size += 23) {
      SCOPED_TRACE(fmt::format("{} cut to {} bytes", name, size));
      const auto text = try_bag(bytes.substr(0, size));
      ASSERT_GE(text ? text->messages.size() : 0, most);
      if (!text) continue;
      most = text->messages.size();
      ASSERT_EQ(text->messages, messages(0, most));
      ASSERT_EQ(text->counted, most);
      ASSERT_THAT(text->warnings, Contains(HasSubstr("cut short")));
    }
    EXPECT_EQ(most, 12) << name;
  }
}

TEST(Containers, AChangedByteNeverCrashesOrAddsMessages) {
  Dice dice(1);
  for (const std::string& name : kSamples) {
    const std::string original = sample(name);
    for (int trial = 0; trial < 100; ++trial) {
      SCOPED_TRACE(fmt::format("{}, trial {}", name, trial));
      std::string bytes = original;
      bytes[static_cast<size_t>(dice.uniform(0, bytes.size() - 1))] ^=
          static_cast<char>(static_cast<int>(dice.uniform(1, 256)));
      const auto text = try_bag(bytes);
      if (!text) continue;
      ASSERT_LE(text->messages.size(), 12);
      // A ROS 1 bag's index and chunks vouch for each other.
      if (name.ends_with(".bag") && text->messages.size() < 12) {
        ASSERT_THAT(text->warnings, Not(IsEmpty()));
      }
    }
  }
}

TEST(Ros1Bag, NamesADamagedChunkAndReadsOnWithOrWithoutAnIndex) {
  for (const std::string& name : kRos1Samples) {
    const Ros1Sample whole{sample(name)};
    // The header's length, the unpacked size, the stored size and the data.
    for (const size_t place : {whole.chunk(1), whole.sizes(1), whole.sizes(1) + 4, whole.sizes(1) + 8}) {
      for (const bool indexed : {true, false}) {
        SCOPED_TRACE(fmt::format("{} at {}, indexed: {}", name, place, indexed));
        Ros1Sample bag = whole;
        bag.bytes.replace(place, 4, 4, '\xFF');
        if (!indexed) bag.drop_index();
        const BagText text = bag_text(bag.bytes);
        // A packed frame marks its own end, and has its own checksum.
        const bool survives = name != "plain.bag" && place == whole.sizes(1) + 4;
        EXPECT_EQ(text.messages, survives ? messages() : without_second_chunk());
        EXPECT_THAT(text.warnings, Contains(HasSubstr(fmt::format("byte {} is damaged", whole.chunk(1)))));
      }
    }
  }
}

TEST(Ros1Bag, ReadsTheChunkThatARecorderLeftOpen) {
  for (const std::string& name : kRos1Samples) {
    Ros1Sample bag{sample(name)};
    bag.drop_index();
    bag.bytes.replace(bag.sizes(2), 8, 8, '\0');
    bag.bytes.resize(bag.bytes.find(std::string("\4\0\0\0op=\4", 8), bag.chunk(2)) - 5);
    const BagText text = bag_text(bag.bytes);
    EXPECT_EQ(text.messages, messages(0, name == "plain.bag" ? 11 : 12)) << name;
    EXPECT_THAT(text.warnings, ElementsAre(HasSubstr("cut short"))) << name;
  }
}

TEST(Ros1Bag, NeverOpensAChunkWithoutAWantedTopic) {
  Ros1Sample damaged{sample("lz4.bag")};
  damaged.bytes.replace(damaged.sizes(1) + 8, 4, "oops");
  const Workspace here;
  here.write("a.bag", damaged.bytes);
  const auto bag = open_bag(here.path("a.bag"));
  const size_t joints = std::ranges::find(bag->topics(), "/joints", &Topic::name) - bag->topics().begin();
  std::vector<std::int64_t> times;
  bag->read({&joints, 1}, [&](const RawMessage& message) { times.push_back(message.logged_ns); });
  EXPECT_THAT(times, ElementsAre(1'000'000'000, 3'000'000'000));
  EXPECT_THAT(bag->warnings(), IsEmpty());
}

TEST(OpenBag, SaysWhatIsWrongAndWhatToDo) {
  const auto refusal = [](const std::string& bytes) { return input_error([&] { bag_text(bytes); }); };
  EXPECT_THAT(refusal(""), HasSubstr("empty"));
  EXPECT_THAT(refusal("#ROSRECORD V1.2\n"), HasSubstr("version 2.0"));
  EXPECT_THAT(refusal("version https://git-lfs.github.com/spec/v1\n"), HasSubstr("git lfs pull"));
  EXPECT_THAT(refusal("1 2 3\n"), HasSubstr("does not start as"));
  std::string encrypted = sample("plain.bag");
  const std::string field = "encryptor=rosbag/AesCbcEncryptor";
  encrypted.insert(17, static_cast<char>(field.size()) + std::string(3, '\0') + field);
  encrypted[13] += 4 + field.size();
  EXPECT_THAT(refusal(encrypted), HasSubstr("rosbag decrypt"));

  const Workspace here;
  EXPECT_THAT(input_error([&] { open_bag(here.path("gone.bag")); }), HasSubstr("gone.bag: cannot open"));
  ASSERT_TRUE(ends_with(here.shell("mkfifo pipe"), 0));
  EXPECT_FALSE(is_bag(here.path("pipe")));
  EXPECT_THAT(input_error([&] { open_bag(here.path("pipe")); }), HasSubstr("not a regular file"));
}

TEST(OpenBag, KnowsABagByItsNameOrItsFirstBytes) {
  const Workspace here;
  here.write("poses.txt", "# ROSBAG\n1 2 3\n");
  EXPECT_FALSE(is_bag(here.path("poses.txt")));
  EXPECT_FALSE(is_bag(here.path()));
  EXPECT_TRUE(is_bag(here.path("gone.bag.active")));
  for (const char* name : {"lz4.bag", "plain.mcap", "plain.db3"}) {
    here.write("nameless", sample(name));
    EXPECT_TRUE(is_bag(here.path("nameless"))) << name;
  }
  here.write("crashed_0.db3", sample("plain.db3"));
  EXPECT_TRUE(is_bag(here.path()));
}

TEST(Decompress, TakesNoMemoryOnADeclaredSizesWord) {
  const std::string file = sample("whole.mcap.zstd");
  const Bytes packed = std::as_bytes(std::span(file));
  const size_t size = sample("plain.mcap").size();
  std::vector<std::byte> out;
  for (const size_t wrong : {size_t{0}, size - 1, size + 1, limits::kChunkBytes, SIZE_MAX})
    EXPECT_FALSE(decompress(Compression::kZstd, packed, wrong, out)) << wrong;
  EXPECT_LT(out.capacity(), 4 * size);
  EXPECT_FALSE(decompress(Compression::kZstd, packed.first(packed.size() - 1), size, out));
  EXPECT_TRUE(decompress(Compression::kZstd, packed, size, out));
  const std::string twice = file + file;
  EXPECT_TRUE(decompress(Compression::kZstd, std::as_bytes(std::span(twice)), std::nullopt, out));
  EXPECT_EQ(out.size(), 2 * size);
}

}  // namespace
}  // namespace plumbline
