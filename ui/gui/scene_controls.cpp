// What lies over the 3D view: its legend, its status and its buttons.

#include <fmt/format.h>

#include "scene_view.hpp"
#include "style.hpp"

namespace plumbline {

void SceneView::draw_legend(Session& session, bool bare) {
  std::vector<std::pair<std::string, Color>> entries;
  for (const SharedLayer& layer : scene_->layers) entries.emplace_back(layer->name, layer->color);
  for (const Mark& mark : scene_->marks) {
    if (mark.kind == Mark::Kind::kFootprint || mark.kind == Mark::Kind::kSpot)
      entries.emplace_back(mark.label, mark.color);
  }
  if (bare) std::erase_if(entries, [&](const auto& entry) { return !shows(entry.first); });
  ImGui::SetCursorPos({em(0.5), em(0.5)});
  for (size_t i = 0; i < entries.size(); ++i) {
    const auto& [name, color] = entries[i];
    if (std::ranges::find(entries, name, &std::pair<std::string, Color>::first) != entries.begin() + i)
      continue;
    const ImVec2 size = ImGui::CalcTextSize(name.c_str()) + ImVec2(em(1.5), em(0.2));
    if (i > 0) ImGui::SameLine();
    if (ImGui::GetCursorPosX() + size.x > ImGui::GetWindowWidth() - em(0.5)) {
      ImGui::NewLine();
      ImGui::SetCursorPosX(em(0.5));
    }
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    if (ImGui::InvisibleButton(name.c_str(), size)) session.toggle_hidden(name);
    hint("Click to hide or show");
    const float opacity = shows(name) ? 1 : 0.3;
    ImDrawList& list = *ImGui::GetWindowDrawList();
    list.AddRectFilled(corner, corner + size, IM_COL32(255, 255, 255, 215), em(0.2));
    list.AddCircleFilled(corner + ImVec2(em(0.6), size.y / 2), em(0.33), ink(color, opacity));
    list.AddText(corner + ImVec2(em(1.2), em(0.1)), ink(Color::kBlack, opacity), name.c_str());
  }
}

void SceneView::draw_status(const Session& session, bool bare) {
  std::string text = scene_ ? scene_->status : "";
  session.run().inspect([&](const LiveRun::State& state) {
    if (state.outcome && state.outcome->metrics.empty())
      text = "The trial failed: " + state.outcome->failure;
    else if (state.is_short_of(session.time()))
      text = fmt::format("Simulating: {:.0f} s so far", state.history.end());
  });
  if (handle_)
    text = stage_.handles[*handle_].has_heading ? "Press on the floor, and drag the way it faces."
                                                : "Click on the floor.";
  for (const KeyWarning& warning : session.scenario().schema().warnings())
    text += (text.empty() ? "Warning: " : "\nWarning: ") + warning.text;
  if (text.empty()) return;
  text = broken_into_lines(text, ImGui::GetWindowWidth() - em(1.6));
  const ImVec2 size = ImGui::CalcTextSize(text.c_str());
  const ImVec2 corner =
      ImGui::GetWindowPos() + ImVec2(em(0.8), ImGui::GetWindowHeight() - em(bare ? 1.8 : 2.7) - size.y);
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(corner - ImVec2(em(0.3), em(0.15)), corner + size + ImVec2(em(0.3), em(0.15)),
                     IM_COL32(255, 255, 255, 215), em(0.2));
  list.AddText(corner, ink(Color::kBlack), text.c_str());
}

void SceneView::draw_buttons() {
  ImGui::SetCursorPos({em(0.5), ImGui::GetWindowHeight() - em(2.1)});
  ImGui::PushStyleColor(ImGuiCol_Button, IM_COL32(190, 215, 248, 255));
  if (ImGui::Button(camera_.elevation < Camera::kOverhead ? "From above" : "From the side"))
    toggle_from_above();
  ImGui::SameLine();
  if (ImGui::Button(follows_ ? "Stay" : "Follow")) toggle_follow();
  for (size_t i = 0; i < stage_.handles.size(); ++i) {
    ImGui::SameLine();
    if (ImGui::Button((handle_ == i ? "Cancel" : stage_.handles[i].label).c_str()))
      handle_ = handle_ == i ? std::nullopt : std::optional(i);
  }
  ImGui::PopStyleColor();
}

}  // namespace plumbline
