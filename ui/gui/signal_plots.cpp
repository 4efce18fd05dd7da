#include "signal_plots.hpp"

#include <fmt/format.h>

#include <span>
#include <utility>

#include "plot.hpp"
#include "style.hpp"

namespace plumbline {
namespace {

using Snapshots = std::span<const Snapshot>;

void draw_legend(const std::vector<Signal>& signals, const std::vector<size_t>& members) {
  bool first = true;
  for (const size_t i : members) {
    if (signals[i].dashed) continue;
    const float width = ImGui::CalcTextSize(signals[i].name.c_str()).x + em(0.9);
    if (!std::exchange(first, false)) ImGui::SameLine();
    if (ImGui::GetContentRegionAvail().x < width && ImGui::GetCursorPosX() > em(2)) ImGui::NewLine();
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    ImGui::Dummy({width, em(0.9)});
    ImGui::GetWindowDrawList()->AddRectFilled(corner + ImVec2(0, em(0.35)),
                                              corner + ImVec2(em(0.7), em(0.65)), ink(signals[i].color));
    ImGui::GetWindowDrawList()->AddText(corner + ImVec2(em(0.9), 0), ImGui::GetColorU32(ImGuiCol_Text),
                                        signals[i].name.c_str());
  }
}

Range value_range(Snapshots snapshots, const std::vector<size_t>& members) {
  Range range;
  for (const Snapshot& snapshot : snapshots) {
    for (const size_t i : members) {
      if (std::isfinite(snapshot.values[i]))
        range = {std::min<double>(range.least, snapshot.values[i]),
                 std::max<double>(range.most, snapshot.values[i])};
    }
  }
  const double margin = 0.06 * (range.most - range.least);
  return margin > 0 ? Range{range.least - (range.least < 0 ? margin : 0), range.most + margin} : Range{0, 1};
}

void draw_curve(const Plot& plot, Snapshots snapshots, size_t index, const Signal& look) {
  // A point every two pixels, on a grid of snapshots that does not shift as the plot scrolls.
  std::vector<ImVec2> points;
  const auto flush = [&] {
    ImGui::GetWindowDrawList()->AddPolyline(points.data(), static_cast<int>(points.size()), ink(look.color),
                                            0, look.dashed ? em(0.07) : em(0.11));
    points.clear();
  };
  const double step = 2 / (plot.pixel(1, 0).x - plot.pixel(0, 0).x);
  std::int64_t last_slot = -1;
  for (const Snapshot& snapshot : snapshots) {
    const auto slot = static_cast<std::int64_t>(snapshot.time / step);
    if (slot == std::exchange(last_slot, slot) && &snapshot != &snapshots.back()) continue;
    if (!std::isfinite(snapshot.values[index]) || (look.dashed && slot % 4 == 3))
      flush();
    else
      points.push_back(plot.pixel(snapshot.time, snapshot.values[index]));
  }
  flush();
}

void draw_panel(const RunHistory& history, const std::vector<size_t>& members, double now, double duration,
                float height) {
  // Dense signals need a short window to be legible, so a long run scrolls.
  const double span = duration <= 30 ? std::min(duration, 10.0) : std::min(duration, 60.0);
  const double start = std::max(0.0, std::min(now, history.end()) - span);
  const size_t first = history.index_at(start);
  const Snapshots snapshots =
      Snapshots(history.snapshots()).subspan(first, history.index_at(now) - first + 1);
  std::optional<double> hovered;
  {
    const Plot plot({ImGui::GetContentRegionAvail().x, height}, {start, start + span},
                    value_range(snapshots, members), "t [s]");
    for (const size_t i : members) draw_curve(plot, snapshots, i, history.signals()[i]);
    hovered = plot.hovered_x();
    if (hovered) plot.vertical_line(std::min(*hovered, now), ink(Color::kBlack, 0.5));
  }
  if (!hovered) return;
  const Snapshot& snapshot = history.snapshots()[history.index_at(std::min(*hovered, now))];
  std::string text = fmt::format("t = {:.2f} s", snapshot.time);
  for (const size_t i : members) {
    if (std::isfinite(snapshot.values[i]))
      text += fmt::format("\n{}: {:.4g}", history.signals()[i].name, snapshot.values[i]);
  }
  ImGui::SetTooltip("%s", text.c_str());
}

}  // namespace

void SignalPlots::draw(const Session& session) {
  const double duration = session.duration();
  session.run().inspect([&](const LiveRun::State& state) {
    const std::vector<Signal>& signals = state.history.signals();
    const std::vector<std::string> panels = panels_of(signals);
    const size_t count = std::min(shown_.size(), panels.size());
    const float top = ImGui::GetCursorPosY();
    const float each = ImGui::GetContentRegionAvail().y / std::max<size_t>(count, 2);
    for (size_t slot = 0; slot < count; ++slot) {
      ImGui::PushID(static_cast<int>(slot));
      if (shown_[slot] >= panels.size()) shown_[slot] = slot;
      ImGui::SetNextItemWidth(-1);
      if (ImGui::BeginCombo("##panel", panels[shown_[slot]].c_str())) {
        for (size_t i = 0; i < panels.size(); ++i)
          shown_[slot] = ImGui::Selectable(panels[i].c_str(), i == shown_[slot]) ? i : shown_[slot];
        ImGui::EndCombo();
      }
      std::vector<size_t> members;
      for (size_t i = 0; i < signals.size(); ++i) {
        if (signals[i].panel == panels[shown_[slot]]) members.push_back(i);
      }
      draw_legend(signals, members);
      draw_panel(state.history, members, session.time(), duration,
                 top + (slot + 1) * each - ImGui::GetCursorPosY() - em(0.4));
      ImGui::PopID();
    }
  });
}

}  // namespace plumbline
