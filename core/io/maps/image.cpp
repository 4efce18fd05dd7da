#include "image.hpp"

#include <fmt/format.h>
#include <stb_image.h>

#include <charconv>
#include <memory>

#include "bmp.hpp"
#include "io/text/text.hpp"

namespace plumbline {
namespace {

constexpr const char* kDamaged = "the image is damaged or truncated. Copy or save it again.";

void check_size(const Text& file, std::int64_t width, std::int64_t height) {
  if (width < 1 || height < 1) file.fail(0, "the image has no pixels. Save the map again.");
  if (std::max(width, height) > limits::kImageSide || width * height > limits::kImagePixels) {
    file.fail(0, fmt::format("the image is {} x {} pixels, past the limit of {} in all or {} a side. Crop "
                             "it, or use larger cells.",
                             width, height, limits::kImagePixels, limits::kImageSide));
  }
}

/// The next number of a PGM's text, after any blanks and comments.
std::int64_t next_number(const Text& file, std::string_view& rest) {
  while (!rest.empty() && (rest[0] == '#' || std::isspace(static_cast<unsigned char>(rest[0])) != 0)) {
    rest.remove_prefix(rest[0] == '#' ? std::min(rest.find_first_of("\r\n"), rest.size()) : 1);
  }
  if (rest.empty()) file.fail(0, "the image is truncated. Copy or save it again.");
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), value);
  if (error != std::errc() || value < 0)
    file.fail(0, "the PGM has something else where a number belongs. Save the map again.");
  rest.remove_prefix(end - rest.data());
  return value;
}

GreyImage decode_pgm(const Text& file, std::string_view rest) {
  const bool ascii = rest[1] == '2' || rest[1] == '3';
  const std::int64_t channels = rest[1] == '3' || rest[1] == '6' ? 3 : 1;
  rest.remove_prefix(2);
  const std::int64_t width = next_number(file, rest);
  const std::int64_t height = next_number(file, rest);
  const std::int64_t white = next_number(file, rest);
  check_size(file, width, height);
  if (white < 1 || white > 65535)
    file.fail(0, fmt::format("the PGM's largest value is {}, but must be from 1 to 65535.", white));
  const std::int64_t depth = white > 255 && !ascii ? 2 : 1;
  if (std::ssize(rest) <= width * height * depth * channels)
    file.fail(0, "the image is truncated. Copy or save it again.");
  GreyImage image{static_cast<int>(width), static_cast<int>(height),
                  std::vector<std::uint8_t>(width * height)};
  const auto byte = [&](size_t index) { return std::int64_t{static_cast<std::uint8_t>(rest[1 + index])}; };
  for (size_t i = 0; i < image.shades.size(); ++i) {
    std::int64_t sum = 0;
    for (size_t at = channels * i; at < channels * (i + 1); ++at) {
      const std::int64_t value = ascii        ? next_number(file, rest)
                                 : depth == 1 ? byte(at)
                                              : 256 * byte(2 * at) + byte(2 * at + 1);
      sum += std::min(value, white);
    }
    image.shades[i] = (255 * sum + channels * white / 2) / (channels * white);
  }
  return image;
}

std::int64_t big_endian(std::string_view bytes) {
  std::int64_t value = 0;
  for (const char byte : bytes.substr(0, 4)) value = value << 8 | static_cast<std::uint8_t>(byte);
  return value;
}

/// The compressed pixels, joined from the chunks that hold them.
std::string packed_pixels(const Text& file, std::string_view chunks) {
  constexpr std::int64_t kFrame = 12;  // The length, the type and the checksum.
  std::string packed;
  while (chunks.size() < 8 || chunks.substr(4, 4) != "IEND") {
    const std::int64_t length = big_endian(chunks);
    if (kFrame + length > std::ssize(chunks))
      file.fail(0,
                "the PNG is truncated: a part of it runs past the end of the file. Copy or save it again.");
    if (chunks.substr(4, 4) == "IDAT") packed += chunks.substr(8, length);
    chunks.remove_prefix(kFrame + length);
  }
  return packed;
}

/// The decoder allocates whatever a chunk claims, and whatever the pixels unpack to, so both are tried first.
void check_png(const Text& file, std::string_view bytes) {
  if (bytes.size() < 33 || bytes.substr(12, 4) != "IHDR") file.fail(0, kDamaged);
  const std::int64_t width = big_endian(bytes.substr(16));
  const std::int64_t height = big_endian(bytes.substr(20));
  check_size(file, width, height);
  const std::string packed = packed_pixels(file, bytes.substr(8));
  // Four channels at most, and room for each row's filter in each pass of an interlaced image.
  const int room = static_cast<int>(((bytes[24] == 16 ? 8 : 4) * width + 16) * height);
  const auto unpacked = std::make_unique_for_overwrite<char[]>(room);
  if (stbi_zlib_decode_buffer(unpacked.get(), room, packed.data(), static_cast<int>(packed.size())) < 0)
    file.fail(0, kDamaged);
}

/// The decoder fills in a JPEG that ends early.
void check_jpeg(const Text& file, std::string_view bytes) {
  int width = 0;
  int height = 0;
  const size_t end = bytes.rfind("\xFF\xD9");
  if (end == std::string_view::npos || end < bytes.rfind("\xFF\xDA") ||
      stbi_info_from_memory(reinterpret_cast<const stbi_uc*>(bytes.data()), static_cast<int>(bytes.size()),
                            &width, &height, nullptr) == 0)
    file.fail(0, kDamaged);
  check_size(file, width, height);
}

GreyImage decode_checked(const Text& file, std::string_view bytes) {
  const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
  GreyImage image;
  int channels = 0;
  const std::unique_ptr<stbi_uc, void (*)(void*)> pixels(
      stbi_load_from_memory(data, static_cast<int>(bytes.size()), &image.width, &image.height, &channels, 4),
      stbi_image_free);
  if (!pixels) file.fail(0, kDamaged);
  for (const stbi_uc* pixel = pixels.get(); pixel < pixels.get() + size_t{4} * image.width * image.height;
       pixel += 4) {
    image.shades.push_back((pixel[0] + pixel[1] + pixel[2] + 1) / 3);
    image.alphas.push_back(pixel[3]);
  }
  return image;
}

}  // namespace

GreyImage decode_image(const std::string& name, std::string_view bytes) {
  const Text file{name};
  for (const char* start : {"P2", "P3", "P5", "P6"}) {
    if (bytes.starts_with(start)) return decode_pgm(file, bytes);
  }
  if (bytes.starts_with("BM")) {
    const Bmp bmp(file, bytes);
    check_size(file, bmp.width(), bmp.height());
    return decode_checked(file, bmp.uncompressed());
  }
  if (bytes.starts_with("\x89PNG"))
    check_png(file, bytes);
  else if (bytes.starts_with("\xFF\xD8"))
    check_jpeg(file, bytes);
  else
    file.fail(0, "this is not a PGM, PPM, PNG, BMP or JPEG image. Convert it to one of them.");
  return decode_checked(file, bytes);
}

}  // namespace plumbline
