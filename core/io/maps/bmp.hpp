#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/text/text.hpp"

namespace plumbline {

/// What stb_image leaves undone for a BMP: it reads no run lengths, which GraphicsMagick writes for a grey
/// image, and it fills in a file that ends early.
class Bmp {
 public:
  /// Keeps both arguments by reference. Throws InputError for a damaged header.
  Bmp(const Text& file, std::string_view bytes);

  [[nodiscard]] std::int64_t width() const;
  [[nodiscard]] std::int64_t height() const;
  /// The same image with all its rows in full. Check the size first.
  [[nodiscard]] std::string uncompressed() const;

 private:
  /// A little-endian number.
  [[nodiscard]] std::int64_t field(std::int64_t at, int size) const;
  [[nodiscard]] std::string expanded_runs(std::int64_t stride) const;

  const Text* file_;
  std::string_view bytes_;
  bool oldest_;  ///< The header of OS/2, with sizes of two bytes and no compression.
};

}  // namespace plumbline
