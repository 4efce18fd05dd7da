#include "bmp.hpp"

#include <cstdlib>

namespace plumbline {
namespace {

enum Offset {
  kPixels = 10,
  kHeaderSize = 14,
  kWidth = 18,
  kOldHeight = 20,
  kHeight = 22,
  kOldBits = 24,
  kBits = 28,
  kCompression = 30
};
enum Compression { kRunsOfBytes = 1, kRunsOfNibbles = 2 };
/// What follows a run of no length. Any other value counts the pixels that come one by one.
enum Escape { kEndOfRow, kEndOfImage, kSkip };
constexpr int kOldHeaderSize = 12;

constexpr const char* kDamagedBmp = "the BMP is damaged or truncated. Copy or save it again.";

}  // namespace

Bmp::Bmp(const Text& file, std::string_view bytes)
    : file_(&file), bytes_(bytes), oldest_(field(kHeaderSize, 4) == kOldHeaderSize) {
  if (field(kPixels, 4) < kHeaderSize + field(kHeaderSize, 4) || field(kPixels, 4) > std::ssize(bytes) ||
      field(kHeaderSize, 4) < kOldHeaderSize)
    file.fail(0, kDamagedBmp);
}

std::int64_t Bmp::field(std::int64_t at, int size) const {
  if (at + size > std::ssize(bytes_)) file_->fail(0, kDamagedBmp);
  std::int64_t value = 0;
  while (size-- > 0) value = value << 8 | static_cast<std::uint8_t>(bytes_[at + size]);
  return value;
}

std::int64_t Bmp::width() const { return field(kWidth, oldest_ ? 2 : 4); }

std::int64_t Bmp::height() const {
  // A negative height means that the rows run from the top.
  return oldest_ ? field(kOldHeight, 2)
                 : std::abs(std::int64_t{static_cast<std::int32_t>(field(kHeight, 4))});
}

std::string Bmp::expanded_runs(std::int64_t stride) const {
  const std::int64_t rows = height();
  std::string pixels(stride * rows, 0);
  std::int64_t column = 0;
  std::int64_t row = 0;
  const auto put = [&](std::int64_t value) {
    if (column < stride && row < rows) pixels[row * stride + column] = static_cast<char>(value);
    ++column;
  };
  for (std::int64_t at = field(kPixels, 4); row < rows;) {
    const std::int64_t length = field(at++, 1);
    const std::int64_t value = field(at++, 1);
    if (length > 0) {
      for (int i = 0; i < length; ++i) put(value);
    } else if (value == kEndOfImage) {
      break;
    } else if (value == kEndOfRow) {
      column = 0;
      ++row;
    } else if (value == kSkip) {
      column += field(at++, 1);
      row += field(at++, 1);
    } else {
      for (int i = 0; i < value; ++i) put(field(at++, 1));
      at += value % 2;
    }
  }
  return pixels;
}

std::string Bmp::uncompressed() const {
  const std::int64_t bits = field(oldest_ ? kOldBits : kBits, 2);
  const std::int64_t compression = oldest_ ? 0 : field(kCompression, 4);
  const std::int64_t stride = (width() * bits + 31) / 32 * 4;
  if (compression == kRunsOfNibbles)
    file_->fail(0, "the BMP has run lengths of four bits. Save it without compression.");
  if (compression != kRunsOfBytes) {
    if (field(kPixels, 4) + stride * height() > std::ssize(bytes_)) file_->fail(0, kDamagedBmp);
    std::string whole(bytes_);
    if (!oldest_ || bits > 8) return whole;
    // The decoder takes such a palette to be shorter by the header's size, so it gets as much padding.
    const std::int64_t start = field(kPixels, 4);
    whole.insert(start, kOldHeaderSize, '\0');
    for (int i = 0; i < 4; ++i) whole[kPixels + i] = static_cast<char>((start + kOldHeaderSize) >> (8 * i));
    return whole;
  }
  if (bits != 8 || field(kPixels, 4) <= kCompression) file_->fail(0, kDamagedBmp);
  std::string whole(bytes_.substr(0, field(kPixels, 4)));
  whole[kCompression] = 0;
  return whole + expanded_runs(stride);
}

}  // namespace plumbline
