#include "workbench.hpp"

#include <fmt/format.h>

#include <utility>

#include <GLFW/glfw3.h>

#include "engine/shipped.hpp"
#include "gui.hpp"
#include "style.hpp"

namespace plumbline {
namespace {

constexpr const char* kKeys =
    "Space play   Left, Right step   Up, Down speed   PgUp, PgDn scenario   M Monte Carlo   Q quit   |   "
    "View: "
    "drag, right drag, wheel   |   "
    "Plots: click, drag, wheel, Ctrl+wheel";

template <typename Draw>
void panel(const char* name, ImVec2 corner, ImVec2 size, ImGuiWindowFlags flags, Draw draw) {
  ImGui::SetNextWindowPos(corner);
  ImGui::SetNextWindowSize(size);
  ImGui::Begin(name, nullptr,
               flags | ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove |
                   ImGuiWindowFlags_NoScrollWithMouse | ImGuiWindowFlags_NoBringToFrontOnFocus);
  draw();
  ImGui::End();
}

}  // namespace

void Workbench::draw_top_bar() {
  ImGui::SetNextItemWidth(em(11));
  if (ImGui::BeginCombo("##scenario",
                        std::filesystem::path(session_.scenario().source().name).filename().c_str(),
                        ImGuiComboFlags_HeightLargest)) {
    for (const std::string& name : kScenarios.names()) {
      if (ImGui::Selectable(name.c_str(), name == session_.scenario().source().name)) session_.open(name);
    }
    ImGui::SetNextItemWidth(em(18));
    if (text_field("##path", path_, "Or a file's path, then Enter")) {
      session_.open(path_);
      ImGui::CloseCurrentPopup();
    }
    ImGui::EndCombo();
  }
  TrialId trial = session_.trial();
  const auto number = [&](const char* name, ImGuiDataType type, void* value) {
    ImGui::SameLine();
    ImGui::TextUnformatted(name);
    ImGui::SameLine();
    ImGui::SetNextItemWidth(em(3.6));
    if (ImGui::InputScalar((std::string("##") + name).c_str(), type, value, nullptr, nullptr, nullptr,
                           ImGuiInputTextFlags_EnterReturnsTrue))
      session_.set_trial(trial);
  };
  number("seed", ImGuiDataType_U64, &trial.seed);
  number("trial", ImGuiDataType_U32, &trial.trial);
  draw_actions();
  ImGui::SameLine(0, em(1));
  ImGui::SetCursorPosY(ImGui::GetCursorPosY() + ImGui::GetStyle().FramePadding.y);
  if (ImGui::GetContentRegionAvail().x > em(12)) fitted_text(session_.scenario().source().description);
}

void Workbench::draw_actions() {
  const auto action = [&](const char* label, bool on, int key, const char* help) {
    ImGui::SameLine();
    if (toggle_button(label, on)) press(key, false);
    hint(help);
  };
  action("Pin", session_.has_pin(), GLFW_KEY_P, "Keep this run, to compare the next ones with (P)");
  action("Record", recorder_.recording(), GLFW_KEY_G, "Save the playback from here on as a GIF (G)");
  action("Picture", false, GLFW_KEY_S, "Save the window as a PNG (S)");
  action("Talk", talk, GLFW_KEY_T, "Give the side panel's room to the plots (T)");
}

void Workbench::draw_transport() {
  if (ImGui::Button(session_.playing() ? "Pause" : "Play", {em(4), 0})) session_.toggle_play();
  ImGui::PushButtonRepeat(true);
  for (const int direction : {-1, 1}) {
    ImGui::SameLine();
    if (ImGui::ArrowButton(direction < 0 ? "back" : "on", direction < 0 ? ImGuiDir_Left : ImGuiDir_Right))
      session_.step(direction);
    hint("One step");
  }
  ImGui::PopButtonRepeat();
  ImGui::SameLine();
  ImGui::SetNextItemWidth(em(8));
  auto speed = static_cast<float>(session_.speed);
  if (ImGui::SliderFloat("##speed", &speed, kSpeeds.least, kSpeeds.most, "speed %.2fx",
                         ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp))
    session_.speed = speed;
  ImGui::SameLine();
  ImGui::SetNextItemWidth(-1);
  const auto duration = static_cast<float>(session_.duration());
  float time = std::min(static_cast<float>(session_.time()), duration);
  if (ImGui::SliderFloat("##time", &time, 0, duration, fmt::format("%.2f of {:.2f} s", duration).c_str()))
    session_.seek(time);
  if (!session_.notice.empty())
    fitted_text(session_.notice);
  else if (!talk)
    fitted_text(kKeys, ImGuiCol_TextDisabled);
}

void Workbench::draw_side() {
  if (!ImGui::BeginTabBar("side")) return;
  if (ImGui::BeginTabItem("Parameters")) {
    parameters_.draw(session_);
    ImGui::EndTabItem();
  }
  if (ImGui::BeginTabItem("Results", nullptr,
                          std::exchange(show_results_, false) ? ImGuiTabItemFlags_SetSelected : 0)) {
    results_.draw(session_);
    ImGui::EndTabItem();
  }
  ImGui::EndTabBar();
}

void Workbench::draw_problem() {
  std::string& problem = session_.error.empty() ? session_.failure : session_.error;
  if (problem.empty()) return;
  ImGui::SetNextWindowPos({stage_.left + em(1), stage_.top + em(4)});
  ImGui::SetNextWindowSize({std::min(em(36), stage_.width - em(2)), 0});
  ImGui::PushStyleColor(ImGuiCol_WindowBg, IM_COL32(255, 226, 208, 255));
  ImGui::Begin("error", nullptr,
               ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoFocusOnAppearing);
  wrapped_text(problem + (session_.error.empty() ? "" : "\n\nThe last good scenario is still shown."));
  if (ImGui::Button("Dismiss")) problem.clear();
  ImGui::End();
  ImGui::PopStyleColor();
}

void Workbench::draw() {
  const ImVec2 whole = ImGui::GetIO().DisplaySize;
  const float top = std::round(em(2.6));
  const float bottom = std::round(em(4));
  const float left = talk ? 0 : std::round(std::min(em(20.5), 0.3F * whole.x));
  const float right =
      std::round(talk ? 0.5F * whole.x : std::min(std::max(em(30.5), 0.3F * whole.x), 0.37F * whole.x));
  const float height = std::max(whole.y - top - bottom, 1.0F);
  const float middle = std::max(whole.x - left - right, 1.0F);
  stage_ = {left, top, middle + right, height};
  panel("top", {0, 0}, {whole.x, top}, 0, [&] { draw_top_bar(); });
  if (left > 0) panel("side", {0, top}, {left, height}, 0, [&] { draw_side(); });
  const bool plain = bare || recorder_.recording();
  panel("view", {left, top}, {middle, height}, ImGuiWindowFlags_NoBackground,
        [&] { view_.draw(session_, plain); });
  panel("plots", {whole.x - right, top}, {right, height}, 0, [&] { plots_.draw(session_, plain); });
  panel("transport", {0, whole.y - bottom}, {whole.x, bottom}, 0, [&] { draw_transport(); });
  draw_problem();
}

}  // namespace plumbline
