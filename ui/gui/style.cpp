#include "style.hpp"

#include <filesystem>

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

void wrapped_text(const std::string& text) {
  ImGui::PushTextWrapPos(0);
  ImGui::TextUnformatted(text.c_str());
  ImGui::PopTextWrapPos();
}

void hint(const std::string& text) {
  if (!ImGui::IsItemHovered() || ImGui::IsItemActive()) return;
  ImGui::BeginTooltip();
  ImGui::PushTextWrapPos(em(24));
  ImGui::TextUnformatted(text.c_str());
  ImGui::PopTextWrapPos();
  ImGui::EndTooltip();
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
