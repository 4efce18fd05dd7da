#include "signal_plots.hpp"

#include <fmt/format.h>

#include <utility>

#include "style.hpp"

namespace plumbline {

void SignalPlots::toggle_recent() { view_ = {.recent = !view_.recent}; }

void SignalPlots::reset_zoom() {
  view_.zoom.reset();
  for (TimePlot& plot : plots_) plot.reset_zoom();
}

void SignalPlots::draw_controls() {
  const bool narrow = ImGui::GetContentRegionAvail().x < em(17);
  if (toggle_button(narrow ? "All" : "Whole run", !view_.recent && !view_.zoom)) view_ = {};
  ImGui::SameLine();
  if (toggle_button(fmt::format("{}{:g} s", narrow ? "" : "Last ", TimeView::kRecentSeconds),
                    view_.recent && !view_.zoom))
    view_ = {.recent = true};
  ImGui::SameLine();
  ImGui::BeginDisabled(!view_.zoom && std::ranges::none_of(plots_, &TimePlot::zoomed));
  if (toggle_button(narrow ? "Reset" : "Reset zoom", false)) reset_zoom();
  ImGui::EndDisabled();
}

void SignalPlots::draw(Session& session, bool bare) {
  if (std::exchange(generation_, session.generation()) != session.generation()) {
    plots_ = {};
    view_.zoom.reset();
  }
  if (!bare) draw_controls();
  if (session.rival() != nullptr) wrapped_text("Pale: the pinned run, " + session.pinned_difference() + ".");
  const std::vector<std::string> panels = session.run().inspect([&](const LiveRun::State& state) {
    return panels_by_story(state.history.signals(), session.scenario().setup().story());
  });
  // A plot with its title and legend needs this much height to be read.
  const auto room = static_cast<size_t>(std::max(1.0F, ImGui::GetContentRegionAvail().y / em(10.5)));
  const size_t count = std::min({plots_.size(), panels.size(), room});
  if (count == 0) return;
  // The first plot tells the story, and has the most curves to tell apart.
  constexpr float kFirstExtra = 0.4;
  const float top = ImGui::GetCursorPosY();
  const float each = ImGui::GetContentRegionAvail().y / (count + kFirstExtra);
  for (size_t slot = 0; slot < count; ++slot) {
    TimePlot& plot = plots_[slot];
    if (std::ranges::count(panels, plot.panel) == 0) {
      plot = {};
      plot.panel = panels[slot];
    }
    ImGui::PushID(static_cast<int>(slot));
    plot.draw(session, view_, panels, std::round(top + (slot + 1 + kFirstExtra) * each - em(0.2)), bare);
    ImGui::PopID();
  }
}

}  // namespace plumbline
