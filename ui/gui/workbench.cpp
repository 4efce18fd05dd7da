#include "workbench.hpp"

#include <fmt/format.h>

#include <utility>

#include <GLFW/glfw3.h>

#include "engine/shipped.hpp"
#include "style.hpp"

namespace plumbline {
namespace {

constexpr const char* kKeys =
    "Space play   Left/Right step (Shift: 1 s)   Home/End   Up/Down speed   PgUp/PgDn scenario   V above   F "
    "follow   "
    "M Monte Carlo   Q quit   |   Drag: orbit   Right drag: pan   Wheel: zoom";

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

void Workbench::open_neighbour(int direction) {
  const std::vector<std::string> names = kScenarios.names();
  const auto index = std::ranges::find(names, session_.scenario().source().name) - names.begin();
  session_.open(names[(index + direction + std::ssize(names)) % std::ssize(names)]);
}

bool Workbench::press(int key, bool shift) {
  const int direction = key == GLFW_KEY_LEFT || key == GLFW_KEY_DOWN || key == GLFW_KEY_PAGE_UP ? -1 : 1;
  switch (key) {
    case GLFW_KEY_SPACE:
      session_.toggle_play();
      break;
    case GLFW_KEY_LEFT:
    case GLFW_KEY_RIGHT:
      if (shift)
        session_.seek(session_.time() + direction);
      else
        session_.step(direction);
      break;
    case GLFW_KEY_HOME:
      session_.seek(0);
      break;
    case GLFW_KEY_END:
      session_.seek(1e9);
      break;
    case GLFW_KEY_UP:
    case GLFW_KEY_DOWN:
      session_.speed = std::clamp(session_.speed * std::pow(2, direction), 0.0625, 32.0);
      break;
    case GLFW_KEY_PAGE_UP:
    case GLFW_KEY_PAGE_DOWN:
      open_neighbour(direction);
      break;
    case GLFW_KEY_V:
      view_.toggle_from_above();
      break;
    case GLFW_KEY_F:
      view_.toggle_follow();
      break;
    case GLFW_KEY_M:
      results_.start_or_cancel(session_);
      show_results_ = true;
      break;
    default:
      break;
  }
  return key != GLFW_KEY_Q;
}

std::string Workbench::title() const {
  const bool waiting =
      session_.run().inspect([&](const LiveRun::State& state) { return state.is_short_of(session_.time()); });
  const std::string place = session_.playing()
                                ? fmt::format("playing at {:g}x", session_.speed)
                                : fmt::format("{} {:.2f} s", waiting ? "simulating to" : "paused at",
                                              std::min(session_.time(), session_.duration()));
  const std::string trials = results_.busy()       ? " - running trials"
                             : results_.done() > 0 ? fmt::format(" - {} trials", results_.done())
                                                   : "";
  return fmt::format("Plumbline - {} - {}{}{}", session_.scenario().source().name, place, trials,
                     session_.error.empty() ? "" : " - error");
}

void Workbench::draw_top_bar() {
  ImGui::SetNextItemWidth(em(12));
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
    ImGui::SetNextItemWidth(em(4));
    if (ImGui::InputScalar((std::string("##") + name).c_str(), type, value, nullptr, nullptr, nullptr,
                           ImGuiInputTextFlags_EnterReturnsTrue))
      session_.set_trial(trial);
  };
  number("seed", ImGuiDataType_U64, &trial.seed);
  number("trial", ImGuiDataType_U32, &trial.trial);
  ImGui::SameLine(0, em(1.5));
  ImGui::TextUnformatted(
      (session_.notice.empty() ? session_.scenario().source().description : session_.notice).c_str());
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
  if (ImGui::SliderFloat("##speed", &speed, 0.0625, 32, "speed %.2fx",
                         ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp))
    session_.speed = speed;
  ImGui::SameLine();
  ImGui::SetNextItemWidth(-1);
  const auto duration = static_cast<float>(session_.duration());
  float time = std::min(static_cast<float>(session_.time()), duration);
  if (ImGui::SliderFloat("##time", &time, 0, duration, fmt::format("%.2f of {:.2f} s", duration).c_str()))
    session_.seek(time);
  // The list shrinks to fit a narrow window.
  const float fit = std::min(1.0F, ImGui::GetContentRegionAvail().x / ImGui::CalcTextSize(kKeys).x * 0.97F);
  ImGui::GetWindowDrawList()->AddText(nullptr, em(fit), ImGui::GetCursorScreenPos(),
                                      ImGui::GetColorU32(ImGuiCol_TextDisabled), kKeys);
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

void Workbench::draw() {
  const ImVec2 whole = ImGui::GetIO().DisplaySize;
  const float top = std::round(em(2.6));
  const float bottom = std::round(em(4));
  const float left = std::round(std::min(em(20.5), 0.3F * whole.x));
  const float right = std::round(std::min(std::max(em(23), 0.26F * whole.x), 0.35F * whole.x));
  const float height = std::max(whole.y - top - bottom, 1.0F);
  const float middle = std::max(whole.x - left - right, 1.0F);
  panel("top", {0, 0}, {whole.x, top}, 0, [&] { draw_top_bar(); });
  panel("side", {0, top}, {left, height}, 0, [&] { draw_side(); });
  panel("view", {left, top}, {middle, height}, ImGuiWindowFlags_NoBackground, [&] { view_.draw(session_); });
  panel("plots", {whole.x - right, top}, {right, height}, 0, [&] { plots_.draw(session_); });
  panel("transport", {0, whole.y - bottom}, {whole.x, bottom}, 0, [&] { draw_transport(); });
  if (session_.error.empty()) return;
  ImGui::SetNextWindowPos({left + em(1), top + em(4)});
  ImGui::SetNextWindowSize({middle - em(2), 0});
  ImGui::PushStyleColor(ImGuiCol_WindowBg, IM_COL32(255, 226, 208, 255));
  ImGui::Begin("error", nullptr,
               ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoFocusOnAppearing);
  wrapped_text(session_.error + "\n\nThe last good scenario is still shown.");
  if (ImGui::Button("Dismiss")) session_.error.clear();
  ImGui::End();
  ImGui::PopStyleColor();
}

}  // namespace plumbline
