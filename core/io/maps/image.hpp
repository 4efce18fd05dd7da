#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace plumbline {

/// Eight-bit pixels, row by row from the top.
struct GreyImage {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> shades;  ///< A colour's is the mean of its channels.
  std::vector<std::uint8_t> alphas;  ///< Empty for an opaque format.
};

/// Decodes a binary or ASCII PGM or PPM, a PNG, a BMP or a JPEG. `name` is for messages.
GreyImage decode_image(const std::string& name, std::string_view bytes);

}  // namespace plumbline
