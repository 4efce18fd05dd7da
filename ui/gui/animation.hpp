#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

struct st_gif;

namespace plumbline {

using Rgb = std::array<std::uint8_t, 3>;

struct Picture {
  int width = 0;
  int height = 0;
  std::vector<Rgb> pixels;  ///< Row by row, from the top.

  [[nodiscard]] std::string png() const;
};

/// A looping GIF, encoded as its frames come.
class Animation {
 public:
  static constexpr double kFramePeriod = 0.05;  ///< s. A GIF counts in hundredths.
  static constexpr int kMostFrames = 2400;      ///< Two minutes, which bounds its memory.

  /// The first frame sets the size and the palette.
  explicit Animation(const Picture& first);
  Animation(const Animation&) = delete;
  ~Animation();

  [[nodiscard]] bool takes(const Picture& frame) const {
    return frame.width == width_ && frame.height == height_ && frames_ < kMostFrames;
  }
  void add(const Picture& frame);
  /// The file's bytes. No frame may follow.
  std::string finish();

 private:
  int width_;
  int height_;
  int frames_ = 0;
  std::vector<Rgb> palette_;
  std::vector<std::uint8_t> index_of_;  ///< By 24-bit colour, filled as colours are met.
  std::string bytes_;
  st_gif* encoder_ = nullptr;
};

}  // namespace plumbline
