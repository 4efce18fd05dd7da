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

/// Mixed with white rather than see-through, so that it stays pale where it covers itself.
inline ImU32 pale_ink(Color color) {
  const auto faded = [&](int shift) { return 255 - (255 - ((rgb_of(color) >> shift) & 0xFF)) / 3; };
  return IM_COL32(faded(16), faded(8), faded(0), 255);
}

inline ImVec2 operator+(ImVec2 a, ImVec2 b) { return {a.x + b.x, a.y + b.y}; }
inline ImVec2 operator-(ImVec2 a, ImVec2 b) { return {a.x - b.x, a.y - b.y}; }

inline float text_width(const std::string& text) { return ImGui::CalcTextSize(text.c_str()).x; }
/// Breaks lines at spaces, but never in a number or between it and its unit. ImGui would break at the point.
std::string broken_into_lines(const std::string& text, float width,
                              float (*width_of)(const std::string&) = text_width);
/// One line, which shrinks to fit a width, and then is cut short.
void draw_fitted(ImVec2 corner, float width, ImU32 color, const std::string& text);
/// The same as the next item, with the whole text under the pointer.
void fitted_text(const std::string& text, ImGuiCol color = ImGuiCol_Text);
/// As ImGui::BeginCombo, with a fitted title.
bool begin_fitted_combo(const char* id, const std::string& title, float width);
/// A button that is coloured while it is on.
bool toggle_button(const std::string& label, bool on);
inline float button_width(const std::string& label) {
  return text_width(label) + 2 * ImGui::GetStyle().FramePadding.x;
}

/// Users' text, which must never be taken for a format.
void wrapped_text(const std::string& text);
/// Shows the text while the pointer is over the last item.
void hint(const std::string& text);
/// A text field for a std::string; true when Enter is pressed.
bool text_field(const char* id, std::string& text, const char* placeholder = "");

}  // namespace plumbline
