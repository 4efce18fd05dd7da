#include "animation.hpp"

#include <cgif.h>
#include <stb_image_write.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "plumbline/error.hpp"
#include "report/palette.hpp"

namespace plumbline {
namespace {

/// The last of a GIF's 256 indices is left for "as in the frame before".
constexpr std::uint8_t kColors = 255;

int squared_distance(Rgb a, Rgb b) {
  int sum = 0;
  for (size_t i = 0; i < a.size(); ++i) sum += (a[i] - b[i]) * (a[i] - b[i]);
  return sum;
}

std::uint8_t nearest(const std::vector<Rgb>& palette, Rgb color) {
  return std::ranges::min_element(palette, {}, [&](Rgb other) { return squared_distance(color, other); }) -
         palette.begin();
}

/// One palette for all frames, so that what stands still neither flickers nor takes space: greys, the
/// curves' colours as they fade into white, a coarse cube, and then the first frame's commonest colours.
std::vector<Rgb> palette_for(const Picture& picture) {
  std::vector<Rgb> palette;
  const auto add = [&](int red, int green, int blue) {
    palette.push_back(
        {static_cast<std::uint8_t>(red), static_cast<std::uint8_t>(green), static_cast<std::uint8_t>(blue)});
  };
  for (int grey = 255; grey >= 0; grey -= 15) add(grey, grey, grey);
  constexpr int kTints = 6;
  for (int color = 0; color <= static_cast<int>(Color::kGrey); ++color) {
    const std::uint32_t rgb = rgb_of(static_cast<Color>(color));
    for (int tint = 1; tint <= kTints; ++tint) {
      const auto faded = [&](int shift) {
        return 255 - (255 - static_cast<int>((rgb >> shift) & 0xFF)) * tint / kTints;
      };
      add(faded(16), faded(8), faded(0));
    }
  }
  for (int corner = 0; corner < 64; ++corner)
    add(85 * (corner / 16), 85 * (corner / 4 % 4), 85 * (corner % 4));
  std::map<Rgb, int> counts;
  for (const Rgb pixel : picture.pixels) ++counts[pixel];
  std::multimap<int, Rgb, std::greater<>> by_count;
  for (const auto& [color, count] : counts) by_count.emplace(count, color);
  // Closer colours look the same, and telling them apart would only lengthen the file.
  constexpr int kLeastDistance = 11;
  for (const auto& [count, color] : by_count) {
    if (palette.size() < kColors &&
        squared_distance(palette[nearest(palette, color)], color) > kLeastDistance * kLeastDistance)
      palette.push_back(color);
  }
  return palette;
}

void require(bool encoded) {
  if (!encoded) throw InputError("The animation could not be encoded. Record a shorter or smaller one.");
}

}  // namespace

std::string Picture::png() const {
  std::string bytes;
  stbi_write_png_to_func(
      [](void* target, void* data, int size) {
        static_cast<std::string*>(target)->append(static_cast<char*>(data), size);
      },
      &bytes, width, height, 3, pixels.data(), 3 * width);
  return bytes;
}

Animation::Animation(const Picture& first)
    : width_(first.width), height_(first.height), palette_(palette_for(first)), index_of_(1 << 24, kColors) {
  CGIF_Config config{};
  config.pGlobalPalette = palette_.front().data();
  config.numGlobalPaletteEntries = palette_.size();
  config.attrFlags = CGIF_ATTR_IS_ANIMATED;
  config.width = width_;
  config.height = height_;
  config.pContext = &bytes_;
  config.pWriteFn = [](void* target, const std::uint8_t* data, size_t size) {
    static_cast<std::string*>(target)->append(reinterpret_cast<const char*>(data), size);
    return 0;
  };
  encoder_ = cgif_newgif(&config);
  require(encoder_ != nullptr);
}

Animation::~Animation() {
  if (encoder_ != nullptr) cgif_close(encoder_);
}

void Animation::add(const Picture& frame) {
  std::vector<std::uint8_t> indices(frame.pixels.size());
  std::ranges::transform(frame.pixels, indices.begin(), [&](Rgb color) {
    std::uint8_t& index = index_of_[color[0] << 16 | color[1] << 8 | color[2]];
    if (index == kColors) index = nearest(palette_, color);
    return index;
  });
  CGIF_FrameConfig config{};
  config.pImageData = indices.data();
  config.genFlags = CGIF_FRAME_GEN_USE_TRANSPARENCY | CGIF_FRAME_GEN_USE_DIFF_WINDOW;
  config.delay = std::lround(100 * kFramePeriod);
  require(cgif_addframe(encoder_, &config) == CGIF_OK);
  ++frames_;
}

std::string Animation::finish() {
  require(cgif_close(std::exchange(encoder_, nullptr)) == CGIF_OK);
  return std::move(bytes_);
}

}  // namespace plumbline
