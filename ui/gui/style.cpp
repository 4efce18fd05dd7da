#include "style.hpp"

#include <filesystem>
#include <utility>

namespace plumbline {

void apply_style(float scale, float framebuffer_scale) {
  ImGuiIO& io = ImGui::GetIO();
  io.IniFilename = nullptr;
  io.FontGlobalScale = 1 / framebuffer_scale;
  ImFontConfig config;
  config.SizePixels = std::round(15 * scale * framebuffer_scale);
  for (const char* path :
       {"/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf",
        "/usr/share/fonts/dejavu-sans-fonts/DejaVuSans.ttf", "/usr/share/fonts/TTF/DejaVuSans.ttf"}) {
    if (io.Fonts->Fonts.empty() && std::filesystem::exists(path))
      io.Fonts->AddFontFromFileTTF(path, config.SizePixels);
  }
  if (io.Fonts->Fonts.empty()) io.Fonts->AddFontDefault(&config);

  ImGui::StyleColorsLight();
  ImGuiStyle& style = ImGui::GetStyle();
  style.WindowBorderSize = 0;
  style.FrameRounding = style.GrabRounding = style.PopupRounding = 4;
  style.FramePadding = {7, 4};
  style.ItemSpacing = {7, 5};
  style.ScrollbarSize = 11;
  style.Colors[ImGuiCol_WindowBg] = {0.965F, 0.97F, 0.98F, 1};
  style.Colors[ImGuiCol_FrameBg] = {0.885F, 0.9F, 0.925F, 1};
  style.Colors[ImGuiCol_Text] = {0.12F, 0.13F, 0.15F, 1};
  style.Colors[ImGuiCol_TextDisabled] = {0.38F, 0.4F, 0.44F, 1};
  style.Colors[ImGuiCol_PopupBg] = {1, 1, 1, 1};
  style.Colors[ImGuiCol_SliderGrab] = {0.26F, 0.59F, 0.98F, 0.5F};
  style.ScaleAllSizes(scale);
}

std::string broken_into_lines(const std::string& text, float width, float (*width_of)(const std::string&)) {
  const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
  std::string lines;
  std::string line;
  const auto end_line = [&] { lines += std::exchange(line, "") + "\n"; };
  for (size_t start = 0; start < text.size();) {
    size_t end = std::min(text.find_first_of(" \n", start), text.size());
    if (end > start && end < text.size() && text[end] == ' ' && is_digit(text[end - 1]))
      end = std::min(text.find_first_of(" \n", end + 1), text.size());
    const std::string word = text.substr(start, end - start);
    if (!line.empty() && width_of(line + " " + word) > width) end_line();
    if (!line.empty()) line += ' ';
    // Only a word that fills a line alone, such as a path, is broken within.
    const bool too_long = width_of(word) > width;
    for (const char letter : word) {
      const bool may_break = too_long && !line.empty() &&
                             (letter == '/' || std::isalpha(static_cast<unsigned char>(letter)) != 0);
      if (may_break && width_of(line + letter) > width) end_line();
      line += letter;
    }
    if (end < text.size() && text[end] == '\n') end_line();
    start = end + 1;
  }
  return lines + line;
}

void draw_fitted(ImVec2 corner, float width, ImU32 color, const std::string& text) {
  constexpr float kSmallest = 0.78;  // Of the font's size; smaller is hard to read.
  std::string shown = text;
  // A unit or a file's name at the end stays.
  const size_t tail = std::min(text.ends_with(']') ? text.rfind(" [") : text.rfind('/'), text.size());
  for (size_t head = tail; head > 0 && kSmallest * text_width(shown) > width;) {
    --head;
    const bool inside_number =
        head > 0 && std::string_view("0123456789.").find(text[head - 1]) != std::string_view::npos;
    if ((text[head] & 0xC0) != 0x80 && !inside_number)
      shown = text.substr(0, head) + "..." + text.substr(tail);
  }
  // Glyphs are placed on whole pixels, which takes a little more room.
  const float fit = text_width(shown) <= width ? 1 : 0.98F * width / text_width(shown);
  if (fit < 0.9F * kSmallest) return;
  ImGui::GetWindowDrawList()->AddText(nullptr, em(fit), corner + ImVec2(0, em(1 - fit) / 2), color,
                                      shown.c_str());
}

void fitted_text(const std::string& text, ImGuiCol color) {
  const float width = std::max(ImGui::GetContentRegionAvail().x, 1.0F);
  draw_fitted(ImGui::GetCursorScreenPos(), width, ImGui::GetColorU32(color), text);
  ImGui::Dummy({width, em(1)});
  if (text_width(text) > width) hint(text);
}

bool begin_fitted_combo(const char* id, const std::string& title, float width) {
  const ImVec2 corner = ImGui::GetCursorScreenPos();
  const ImVec2 padding = ImGui::GetStyle().FramePadding;
  const ImVec2 size(width, ImGui::GetFrameHeight());
  // An open list is another ImGui window, so the title is drawn first, under a see-through frame.
  ImGui::GetWindowDrawList()->AddRectFilled(corner, corner + size, ImGui::GetColorU32(ImGuiCol_FrameBg),
                                            ImGui::GetStyle().FrameRounding);
  draw_fitted(corner + padding, width - size.y - 1.5F * padding.x, ImGui::GetColorU32(ImGuiCol_Text), title);
  ImGui::SetNextItemWidth(width);
  ImGui::PushStyleColor(ImGuiCol_FrameBg, 0);
  const bool open = ImGui::BeginCombo(id, "", ImGuiComboFlags_HeightLarge);
  ImGui::PopStyleColor();
  return open;
}

bool toggle_button(const std::string& label, bool on) {
  ImGui::PushStyleColor(ImGuiCol_Button, ImGui::GetColorU32(on ? ImGuiCol_Button : ImGuiCol_FrameBg));
  const bool pressed = ImGui::Button(label.c_str());
  ImGui::PopStyleColor();
  return pressed;
}

void wrapped_text(const std::string& text) {
  ImGui::TextUnformatted(broken_into_lines(text, ImGui::GetContentRegionAvail().x).c_str());
}

void hint(const std::string& text) {
  if (!ImGui::IsItemHovered() || ImGui::IsItemActive()) return;
  ImGui::SetTooltip("%s", broken_into_lines(text, em(24)).c_str());
}

bool text_field(const char* id, std::string& text, const char* placeholder) {
  std::string buffer = text;
  buffer.resize(text.size() + 4096);
  const bool entered = ImGui::InputTextWithHint(id, placeholder, buffer.data(), buffer.size(),
                                                ImGuiInputTextFlags_EnterReturnsTrue);
  text = buffer.substr(0, buffer.find('\0'));
  return entered;
}

}  // namespace plumbline
