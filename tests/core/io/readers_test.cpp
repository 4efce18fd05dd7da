#include <fmt/format.h>
#include <stb_image_write.h>

#include "io/maps/map_file.hpp"
#include "io/recordings/recordings.hpp"
#include "support/matchers.hpp"
#include "support/parsers.hpp"

namespace plumbline {
namespace {

const std::filesystem::path kSamples = PLUMBLINE_SOURCE "/tests/samples";

std::string sample(const std::string& name) { return read_bytes(kSamples / name, limits::kDataFileBytes); }

/// A sample as a shell command rewrites it.
std::string rewritten(const std::string& name, const std::string& command) {
  const Workspace here;
  here.write("in", sample(name));
  const ShellResult result = here.shell("export LC_ALL=C; (" + command + ") < in");
  EXPECT_TRUE(ends_with(result, 0));
  return result.out;
}

void expect_same(const std::string& name, const std::string& command) {
  const std::string parser = name.substr(0, name.find('/'));
  std::string result;
  const std::string error = input_error([&] { result = parse_as(parser, rewritten(name, command)); });
  EXPECT_EQ(result, parse_as(parser, sample(name))) << name << " after " << command << ": " << error;
}

TEST(Readers, TakeAnyEncodingAndLineEnd) {
  for (const char* name :
       {"poses/poses.csv", "floor/floor.csv", "joints/joints.csv", "laser/scans.clf", "map/map.yaml",
        "keys/scenario.yaml", "calibration/calibration.json", "scanners/scanners.yaml", "urdf/cart.urdf"}) {
    for (const char* command :
         {R"(printf '\xef\xbb\xbf'; cat)", "iconv -f utf-8 -t utf-16", "iconv -f utf-8 -t utf-16be",
          "iconv -f utf-8 -t utf-16le", "iconv -f utf-8 -t cp1252", R"(sed 's/$/\r/')", R"(tr '\n' '\r')",
          "sed G", "head -c -1"}) {
      expect_same(name, command);
    }
  }
}

TEST(Readers, TakeTablesAsSpreadsheetsSaveThem) {
  for (const char* name : {"poses/poses.csv", "floor/floor.csv", "joints/joints.csv"}) {
    for (const char* command :
         {R"(tr , '\t')",
          "tr ,. ';,'",
          R"(tr ,. '\t,')",
          "tr ,. ' ,'",
          "tr , ' '",
          "sed 's/,/, /g'",
          "tr a-z A-Z",
          "tail -n +2",
          "tail -n +2 | tr ,. ';,'",
          "sed '1s/^/# /' | tr , ' '",
          R"(sed 's/[^,]*/"&"/g')",
          R"(sed 's/[^,]*/"&"/g; s/\./,/g')",
          "sed 's/$/,/'",
          "echo 'Run 3, 12 May 2024'; echo; cat",
          "echo 'Title,,,'; cat; echo ',,,'",
          R"(sed '1{p; s/[^,]*/[-]/g}')",
          "echo 'sep=;'; tr , ';'",
          R"(awk '{print (NR == 1 ? "" : NR - 2) "," $0}')",
          R"(awk '{print $0 "," (NR == 1 ? "note" : "fine")}')",
          R"(awk -F, '{for (i = NF; i > 0; i--) printf "%s%s", $i, (i > 1 ? "," : "\n")}')",
          R"(sed 's/^1700000000\([^,]*\)/2023-11-14T22:13:20\1Z/')",
          R"(sed 's/^1700000000\([^,]*\)/2023-11-15 00:13:20\1+02:00/')",
          R"(sed -E 's/^(1700000000\.[0-9]*)/\100/; s/^(1700000000)\.([0-9]{3})[0-9]*/\1\2/')"}) {
      expect_same(name, command);
    }
  }
  for (const char* command :
       {R"(tr ' ' '\t')", "tr ' .' ';,'", "tr ' ' ,", "echo 'My log'; cat", "sed 's/FLASER/flaser/'",
        "awk '{print NR, $0}'", R"(sed 's/1700000000\([^ ]*\)/2023-11-14T22:13:20\1Z/')"}) {
    expect_same("laser/scans.clf", command);
  }
  expect_same("map/map.yaml", R"(sed 's/0\.05/0,05/; s/: /:\t/; s/negate: 0/negate: False/')");
}

TEST(Readers, SkipLostRowsAndACutLineWithACountButRefuseWords) {
  const std::string clean = sample("poses/poses.csv");
  const PoseLog log = parse_poses({"log", clean + "1700000001,nan,NaN,nan,nan,nan,nan,nan\n1700000002,0,0,0,"
                                                  "0,0,0,0\n1700000003,,,,,,,\n1700000004,0.5,-1."});
  EXPECT_THAT(log.poses, SizeIs(4));
  EXPECT_THAT(log.warnings, testing::ElementsAre(HasSubstr("3 rows with NaN"), HasSubstr("cut short")));
  EXPECT_THAT(input_error([&] {
                parse_poses({"log", clean + "1700000001,0,lost,0,0,0,0,1\n"});
              }),
              AllOf(HasSubstr("log:6"), HasSubstr("'lost'")));
  EXPECT_THAT(input_error([&] {
                parse_poses({"log", clean + "1700000001,0,0\n" + clean});
              }),
              HasSubstr("log:6"));
  EXPECT_THAT(input_error([&] { parse_poses({"log", "t,x,y,z,qx,qy,qz,qw\n"}); }), HasSubstr("no data rows"));
  EXPECT_THAT(input_error([&] {
                parse_poses({"log", "t,x,y,z,qx,qy,qz,qw\n01/02/2024 10:00,0,0,0,0,0,0,1\n"});
              }),
              HasSubstr("ISO 8601"));
  EXPECT_THAT(input_error([&] {
                parse_poses({"log", "t,x,y,z,speed,slip,yaw\n0,0,0,0,0,0,1\n"});
              }),
              HasSubstr("quaternion"));
  EXPECT_THAT(input_error([&] {
                parse_poses({"log", "0,5,0,1,0,2,0,3,0,0,0,0,0,0,1,0\n"});
              }),
              HasSubstr("decimal commas"));
}

TEST(Readers, KeepNanosecondsAndReadEurocKittiAndRosHeaders) {
  const Pose expected{Quaternion(0.8, 0, 0, 0.6), {1, 2, 3}};
  for (const char* text : {"#timestamp, p_RS_R_x [m], p_RS_R_y [m], p_RS_R_z [m], q_RS_w [], q_RS_x [], "
                           "q_RS_y [], q_RS_z [], v_RS_R_x [m s^-1]\n"
                           "1403715524907143169,1,2,3,0.8,0,0,0.6,9\n",
                           "header.stamp.sec,header.stamp.nanosec,pose.position.x,pose.position.y,pose."
                           "position.z,pose.orientation.x,pose.orientation.y,"
                           "pose.orientation.z,pose.orientation.w\n1403715524,907143169,1,2,3,0,0,0.6,0.8\n",
                           "1403715524.907143169 0.28 -0.96 0 1 0.96 0.28 0 2 0 0 1 3\n"}) {
    const PoseLog log = parse_poses({"log", text});
    EXPECT_THAT(log.poses.at(0).pose, IsNearPose(expected, 1e-9, 1e-9)) << text;
    EXPECT_THAT(log.stamps_ns, testing::ElementsAre(1403715524907143169)) << text;
  }
}

TEST(Maps, FollowMapServersModesAndThresholds) {
  const auto cells = [](const std::string& keys, const GreyImage& image) {
    return to_grid(KeyFile({"map", "resolution: 1\norigin: [0, 0, 0]\n" + keys}), image).cells;
  };
  const GreyImage shades = decode_image("image", sample("image/ascii.pgm"));
  using Cells = std::vector<std::int8_t>;
  EXPECT_EQ(cells("", shades), (Cells{100, -1, -1, 0}));
  EXPECT_EQ(cells("negate: 1\nfree_thresh: 0.4", shades), (Cells{0, 0, 100, 100}));
  EXPECT_EQ(cells("mode: scale\nfree_thresh: 0\noccupied_thresh: 1", shades), (Cells{100, 61, 20, 0}));
  EXPECT_EQ(cells("mode: raw\nnegate: 1", shades), (Cells{0, 99, -1, -1}));
  EXPECT_EQ(cells("mode: scale", {1, 2, {0, 0}, {255, 0}}), (Cells{-1, 100}));
  EXPECT_EQ(decode_image("image", std::string("P5 2 1 65535\n\xFF\xFF\x80\x00", 17)).shades,
            (std::vector<std::uint8_t>{255, 128}));
  const std::string png = sample("image/grey.png");
  EXPECT_THAT(input_error([&] { decode_image("image", png.substr(0, png.size() - 14)); }),
              HasSubstr("truncated"));
}

TEST(Maps, APngCannotClaimMoreMemoryThanItsSizeNeeds) {
  constexpr int kSide = 256;
  std::string png;
  stbi_write_png_to_func(
      [](void* text, void* bytes, int size) {
        static_cast<std::string*>(text)->append(static_cast<char*>(bytes), size);
      },
      &png, kSide, kSide, 4, std::string(4 * kSide * kSide, 'x').data(), 0);
  EXPECT_THAT(decode_image("image", png).shades, AllOf(SizeIs(kSide * kSide), testing::Each('x')));
  const auto refusal = [](const std::string& bytes) {
    return input_error([&] { decode_image("image", bytes); });
  };
  const std::string one = std::string(3, 0) + '\1';
  EXPECT_THAT(refusal(std::string(png).replace(png.find("IDAT") - 4, 1, "z")), HasSubstr("past the end"));
  EXPECT_THAT(refusal(std::string(png).replace(16, 8, one + one)), HasSubstr("damaged"));
  // A chunk before the header would stand where the size is checked.
  EXPECT_THAT(refusal(std::string(png).insert(8, std::string(3, 0) + "\10CgBI" + one + one + one)),
              HasSubstr("damaged"));
}

}  // namespace
}  // namespace plumbline
