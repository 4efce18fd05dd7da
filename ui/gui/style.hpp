#pragma once

#include <imgui.h>

#include <string>

#include "report/palette.hpp"

namespace plumbline {

/// Loads the font and sets the look, for a screen with this many pixels to each of a normal one's.
void apply_style(float scale, float framebuffer_scale);

/// A length in units of the font's size, so that the layout follows the screen's density.
inline float em(float count) { return count * ImGui::GetFontSize(); }

inline ImU32 ink(Color color, float opacity = 1) {
  const std::uint32_t rgb = rgb_of(color);
  return IM_COL32(rgb >> 16, (rgb >> 8) & 0xFF, rgb & 0xFF, static_cast<int>(255 * opacity));
}

inline ImVec2 operator+(ImVec2 a, ImVec2 b) { return {a.x + b.x, a.y + b.y}; }
inline ImVec2 operator-(ImVec2 a, ImVec2 b) { return {a.x - b.x, a.y - b.y}; }

/// Users' text, which must never be taken for a format.
void wrapped_text(const std::string& text);
/// Shows the text while the pointer is over the last item.
void hint(const std::string& text);
/// A text field for a std::string; true when Enter is pressed.
bool text_field(const char* id, std::string& text, const char* placeholder = "");

}  // namespace plumbline
