#include <stb_image.h>

#include "display.hpp"
#include "io/text/text.hpp"

#ifdef PLUMBLINE_WITH_GUI
#include "gui/animation.hpp"
#include "report/palette.hpp"

namespace plumbline {
namespace {

using testing::ElementsAre;

/// Places at 1280 x 720. The first plot's inside runs from x = 875 to 1269.
const std::string kPlaces = R"bash(
    csv() { click 1252 87; saved head_shake-drift$1.csv; }
    picture() { xdotool mousemove 640 20 sleep 0.2; key s; saved head_shake$1.png; }
)bash";

struct Box {
  int left;
  int top;
  int right;
  int bottom;
};

constexpr Box kView{310, 100, 820, 580};
constexpr Box kFirstPlot{880, 132, 1260, 286};

std::vector<Picture> frames_of(const std::string& file) {
  const auto* bytes = reinterpret_cast<const stbi_uc*>(file.data());
  int width = 0;
  int height = 0;
  int count = 1;
  int channels = 0;
  int* delays = nullptr;
  stbi_uc* data =
      file.starts_with("GIF")
          ? stbi_load_gif_from_memory(bytes, file.size(), &delays, &width, &height, &count, &channels, 4)
          : stbi_load_from_memory(bytes, file.size(), &width, &height, &channels, 4);
  std::vector<Picture> frames(data == nullptr ? 0 : count, {width, height});
  const stbi_uc* next = data;
  for (Picture& frame : frames) {
    for (int i = 0; i < width * height; ++i, next += 4) frame.pixels.push_back({next[0], next[1], next[2]});
  }
  stbi_image_free(data);
  stbi_image_free(delays);
  return frames;
}

/// Where a colour is within a box.
struct Patch {
  int pixels = 0;
  double x = 0;
  double y = 0;
};

Patch patch_of(const Picture& picture, Box box, Color color, int paleness = 1) {
  Patch patch;
  for (int y = box.top; y < box.bottom; ++y) {
    for (int x = box.left; x < box.right; ++x) {
      int distance = 0;
      for (int i = 0; i < 3; ++i) {
        const int wanted = 255 - (255 - static_cast<int>((rgb_of(color) >> (16 - 8 * i)) & 0xFF)) / paleness;
        distance += std::abs(picture.pixels.at(y * picture.width + x)[i] - wanted);
      }
      if (distance < 12) patch = {patch.pixels + 1, patch.x + x, patch.y + y};
    }
  }
  return {patch.pixels, patch.x / patch.pixels, patch.y / patch.pixels};
}

struct Exported {
  explicit Exported(const std::string& text) {
    for (const std::string& line : split(trim(text), '\n')) rows.push_back(split(line, ','));
  }
  [[nodiscard]] double start() const { return std::stod(rows.at(1).at(0)); }
  [[nodiscard]] double end() const { return std::stod(rows.back().at(0)); }
  [[nodiscard]] double peak(const std::string& heading) const {
    const size_t column = std::ranges::find(rows.at(0), heading) - rows[0].begin();
    double most = 0;
    for (size_t i = 1; i < rows.size(); ++i)
      most = std::max(most, std::strtod(rows[i].at(column).c_str(), nullptr));
    return most;
  }

  std::vector<std::vector<std::string>> rows;
};

TEST(Plots, AClickSeeksAndZoomPanAndSpanDecideWhatIsExported) {
  const Workspace here;
  here.write("head_shake-drift.csv", "mine");
  ASSERT_TRUE(ends_with(with_window(here, "head_shake --at 20", kPlaces + R"(
    see 'paused at 20.00'; click 1180 200; see 'paused at 15\.[3-6]'
    csv -2; scroll 1072 200 6; csv -3; drag 1150 200 1000 200; csv -4; see 'paused at 15\.[3-6]'
    click 1042 58; csv -5; click 954 58; csv -6)"),
                        0));
  EXPECT_EQ(here.read("head_shake-drift.csv"), "mine");
  const Exported whole(here.read("head_shake-drift-2.csv"));
  EXPECT_THAT(whole.rows, SizeIs(2002));
  EXPECT_NEAR(whole.peak("none [m]"), 0.65, 0.03);
  const Exported zoomed(here.read("head_shake-drift-3.csv"));
  EXPECT_NEAR(zoomed.start(), 7.4, 0.2);
  EXPECT_NEAR(zoomed.end(), 12.6, 0.2);
  const Exported panned(here.read("head_shake-drift-4.csv"));
  EXPECT_NEAR(panned.start(), zoomed.start() + 2, 0.2);
  EXPECT_NEAR(panned.end(), zoomed.end() + 2, 0.2);
  EXPECT_EQ(Exported(here.read("head_shake-drift-5.csv")).rows, whole.rows);
  const Exported recent(here.read("head_shake-drift-6.csv"));
  EXPECT_NEAR(recent.start(), 5.5, 0.2);
  EXPECT_NEAR(recent.end(), 15.5, 0.2);
}

TEST(Plots, TheLogAxisTheLegendsAndAZoomOfTheValuesPartTheCurves) {
  const Workspace here;
  ASSERT_TRUE(ends_with(with_window(here, "head_shake --set duration=4 --at 4", kPlaces + R"(
    see 'paused at 4.00'; picture; click 1207 87; picture -2; scroll 850 289 12; picture -3; key r
    click 850 111; picture -4; click 440 56; csv)"),
                        0));
  const auto picture = [&](const char* name) { return frames_of(here.read(name)).at(0); };
  const auto height = [&](const char* name, Color color) {
    return kFirstPlot.bottom + 4 - patch_of(picture(name), {880, 132, 1260, 292}, color).y;
  };
  EXPECT_GT(height("head_shake.png", Color::kBlue), 15);
  EXPECT_LT(height("head_shake-2.png", Color::kBlue), 4);
  EXPECT_GT(height("head_shake-3.png", Color::kSky), 3 * height("head_shake-2.png", Color::kSky));
  EXPECT_GT(height("head_shake-4.png", Color::kSky), 3 * height("head_shake-2.png", Color::kSky));
  for (const Box box : {kView, kFirstPlot}) {
    EXPECT_GT(patch_of(picture("head_shake-2.png"), box, Color::kOrange).pixels, 50);
    EXPECT_EQ(patch_of(picture("head_shake-4.png"), box, Color::kOrange).pixels, 0);
  }
  EXPECT_THAT(Exported(here.read("head_shake-drift.csv")).rows[0],
              ElementsAre("time [s]", "device pivot [m]", "head pivot [m]", "best [m]"));
}

TEST(Plots, APinnedRunStaysBesideTheOneThatASliderChanged) {
  const Workspace here;
  // The line that names the difference puts the plot's buttons lower.
  ASSERT_TRUE(ends_with(with_window(here, "head_shake --set duration=3 --at 3", kPlaces + R"(
    see 'paused at 3.00'; csv; click 389 19; see pinned
    click 100 87; xdotool type --delay 150 joint_lag; sleep 0.4; click 200 143; key End; see 'paused at 3.00'
    picture; click 1252 106; saved head_shake-drift-2.csv
    click 132 58; click 16 87; key m; see ' [0-9]+ trials'; picture -2; key p; see 'trials$')"),
                        0));
  const Exported before(here.read("head_shake-drift.csv"));
  const Exported both(here.read("head_shake-drift-2.csv"));
  EXPECT_EQ(both.peak("none (pinned) [m]"), before.peak("none [m]"));
  EXPECT_LT(both.peak("none [m]"), 0.5 * before.peak("none [m]"));
  const Picture plots = frames_of(here.read("head_shake.png")).at(0);
  EXPECT_LT(patch_of(plots, kFirstPlot, Color::kOrange, 3).y,
            patch_of(plots, kFirstPlot, Color::kOrange).y - 5);
  // The histogram has the present bars and the pinned outline.
  const Picture results = frames_of(here.read("head_shake-2.png")).at(0);
  for (const Color color : {Color::kBlue, Color::kGrey})
    EXPECT_GT(patch_of(results, {60, 342, 280, 414}, color).pixels, 40);
}

TEST(Plots, AFileThatCannotBeWrittenIsReported) {
  const Workspace here;
  // With the extension, the scenario's name is too long for a file's.
  const std::string name(253, 'x');
  here.write(name, "format: 1\nexperiment: correction\nduration: 1\n");
  EXPECT_TRUE(ends_with(with_window(here, name, "see 'paused at 1.00 s$'; key s; see error"), 0));
}

TEST(Recordings, TheButtonRecordsThePlaybackAtItsSpeed) {
  const Workspace here;
  here.write("head_shake.gif", "mine");
  ASSERT_TRUE(ends_with(with_window(here, "head_shake --set duration=2 --at 1", R"(
    see 'paused at 1.00'; key Up; click 443 19; saved head_shake-2.gif; see 'paused at 2.00 s$')"),
                        0));
  EXPECT_EQ(here.read("head_shake.gif"), "mine");
  const std::vector<Picture> frames = frames_of(here.read("head_shake-2.gif"));
  EXPECT_NEAR(frames.size(), 11, 1);
  EXPECT_NE(frames.at(0).pixels, frames.at(5).pixels);
}

TEST(Recordings, TheUncorrectedFootprintSwingsAndTheCorrectedOneStands) {
  const Workspace here;
  ASSERT_TRUE(ends_with(
      on_display(here, "plumbline gui --at 3 --until 4.5 --speed 2 --size 900,560 --record a.gif"), 0));
  const std::vector<Picture> frames = frames_of(here.read("a.gif"));
  ASSERT_THAT(frames, SizeIs(16));
  const auto sway = [&](Color color) {
    std::vector<double> places;
    for (const Picture& frame : frames) {
      const Patch ring = patch_of(frame, {0, 290, 450, 400}, color);
      if (ring.pixels > 0) places.push_back(ring.x);
    }
    EXPECT_GT(places.size(), 8) << "A ring passes behind the robot only briefly.";
    if (places.empty()) return 0.0;
    return std::ranges::max(places) - std::ranges::min(places);
  };
  EXPECT_GT(sway(Color::kOrange), 60);
  EXPECT_LT(sway(Color::kBlue), 10);
}

TEST(Recordings, BadOptionsNameTheRemedy) {
  const Workspace here;
  for (const auto& [options, remedy] : {std::pair("--until 3", "Add --record"),
                                        {"--at 3 --until 2 --record a.gif", "later than"},
                                        {"--speed 0", "from 0.0625 to 32"},
                                        {"--record a.gif --screenshot a.png", "Run them apart"},
                                        {"--hide bset --record a.gif", "Did you mean 'best'"},
                                        {"--pin durration=1 --record a.gif", "'duration'"},
                                        {"--speed 0.0625 --record a.gif", "Raise --speed"},
                                        {"--at 30 --record a.gif", "ends at 8 s"}}) {
    const ShellResult result = on_display(here, std::string("plumbline gui --set duration=8 ") + options);
    EXPECT_EQ(result.status, 2) << options;
    EXPECT_THAT(result.out + result.err, HasSubstr(remedy));
  }
  EXPECT_FALSE(here.has("a.gif"));
}

}  // namespace
}  // namespace plumbline
#endif
