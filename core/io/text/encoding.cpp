#include <algorithm>
#include <array>

#include "text.hpp"

namespace plumbline {
namespace {

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const int trailing = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>((0xFF80 >> trailing) | (code >> (6 * trailing)));
  for (int i = trailing - 1; i >= 0; --i) text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
}

bool is_utf8(std::string_view bytes) {
  for (size_t i = 0; i < bytes.size();) {
    const auto lead = static_cast<unsigned char>(bytes[i++]);
    if (lead < 0x80) continue;
    if (lead < 0xC2 || lead > 0xF4) return false;
    for (int trailing = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3; trailing > 0; --trailing, ++i) {
      if (i == bytes.size() || (bytes[i] & 0xC0) != 0x80) return false;
    }
  }
  return true;
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](size_t at) {
    return static_cast<char32_t>(static_cast<unsigned char>(bytes[at + (big_endian ? 0 : 1)]) << 8 |
                                 static_cast<unsigned char>(bytes[at + (big_endian ? 1 : 0)]));
  };
  std::string text;
  for (size_t i = 0; i + 1 < bytes.size(); i += 2) {
    char32_t code = unit(i);
    if (code >= 0xD800 && code < 0xDC00 && i + 3 < bytes.size() && (unit(i + 2) & 0xFC00) == 0xDC00) {
      code = 0x10000 + ((code - 0xD800) << 10) + (unit(i + 2) - 0xDC00);
      i += 2;
    }
    append_utf8(text, code >= 0xD800 && code < 0xE000 ? 0xFFFD : code);
  }
  return text;
}

/// Turns CRLF and CR into LF, no-break spaces into spaces and the typographic minus into a hyphen.
void normalize(std::string& text) {
  size_t kept = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    char letter = text[i];
    if (letter == '\r') {
      if (text[i + 1] == '\n') continue;
      letter = '\n';
    } else if (letter == '\xC2' && text[i + 1] == '\xA0') {
      letter = ' ';
      i += 1;
    } else if (letter == '\xE2' && text.compare(i, 3, "\xE2\x88\x92") == 0) {
      letter = '-';
      i += 2;
    }
    text[kept++] = letter;
  }
  text.resize(kept);
}

}  // namespace

std::string to_utf8(std::string bytes) {
  if (is_utf8(bytes)) return bytes;
  // Windows-1252 differs from Latin-1 in these 32 codes.
  constexpr std::array<char16_t, 32> kHighCodes{
      0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
      0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
      0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
  std::string text;
  for (const unsigned char byte : bytes)
    append_utf8(text, byte >= 0x80 && byte < 0xA0 ? kHighCodes[byte - 0x80] : byte);
  return text;
}

Text decode_text(std::string name, std::string bytes) {
  const bool unmarked = bytes.size() >= 4 && (bytes[0] == 0) != (bytes[1] == 0) &&
                        (bytes[0] == 0) == (bytes[2] == 0) && (bytes[1] == 0) == (bytes[3] == 0);
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") || unmarked) {
    bytes = from_utf16(bytes, bytes[0] == '\xFE' || bytes[0] == 0);
  }
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  // A power cut pads a log with zeros, and DOS ends a file with Ctrl-Z.
  while (!bytes.empty() && (bytes.back() == 0 || bytes.back() == '\x1A')) bytes.pop_back();
  Text text{std::move(name), std::move(bytes)};
  if (text.content.find('\0') != std::string::npos)
    text.fail(0, "this is not a text file. Export it as plain text.");
  text.content = to_utf8(std::move(text.content));
  normalize(text.content);
  return text;
}

}  // namespace plumbline
