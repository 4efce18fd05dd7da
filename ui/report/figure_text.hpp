#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/text.hpp"

namespace plumbline {

inline constexpr double kFontSize = 12;    // px
inline constexpr double kLineHeight = 15;  // px

/// In pixels, for UTF-8 in DejaVu Sans. That is the widest of the usual sans-serif fonts, so others fit too.
inline double figure_text_width(std::string_view text, double font_size = kFontSize) {
  double ems = 0;
  for (const char letter : text) {
    const auto among = [&](std::string_view letters) {
      return letters.find(letter) != std::string_view::npos;
    };
    const auto byte = static_cast<unsigned char>(letter);
    if (byte >= 0x80)
      ems += byte >= 0xC0 ? 1 : 0;
    else if (among("ijlI.,:;'| "))
      ems += 0.32;
    else if (among("frt()[]-/!"))
      ems += 0.41;
    else if (among("mwMW%@=+<>#&~^"))
      ems += 0.97;
    else if (among("aceksvxyz_"))
      ems += 0.6;
    else
      ems += letter >= 'A' && letter <= 'Z' ? 0.76 : 0.64;
  }
  return ems * font_size;
}

/// Lines of at most `width` pixels, broken at spaces, else after a name's punctuation, else anywhere. Past
/// `most_lines`, the last ends in an ellipsis.
inline std::vector<std::string> wrapped(const std::string& text, double width, double font_size = kFontSize,
                                        size_t most_lines = 6) {
  const std::string whole = to_utf8(text);
  const auto continues = [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; };
  std::vector<std::string> lines;
  for (std::string_view rest = whole; !rest.empty();) {
    const bool last = lines.size() + 1 == most_lines && figure_text_width(rest, font_size) > width;
    size_t end = 0;
    for (double used = last ? font_size : 0; end < rest.size(); ++end) {
      used += figure_text_width(rest.substr(end, 1), font_size);
      if (used > width + 1e-6 && end > 0 && !continues(rest[end])) break;
    }
    if (last) {
      lines.push_back(std::string(rest.substr(0, end)) + "\u2026");
      break;
    }
    if (end < rest.size()) {
      if (const size_t space = rest.rfind(' ', end); space != std::string_view::npos && space > 0)
        end = space;
      else if (const size_t mark = rest.find_last_of("_/,=.", end - 1); mark != std::string_view::npos)
        end = mark + 1;
    }
    lines.emplace_back(rest.substr(0, end));
    rest.remove_prefix(std::min(rest.find_first_not_of(' ', end), rest.size()));
  }
  return lines;
}

inline double widest(const std::vector<std::string>& lines) {
  double width = 0;
  for (const std::string& line : lines) width = std::max(width, figure_text_width(line));
  return width;
}

}  // namespace plumbline
