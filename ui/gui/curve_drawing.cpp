#include "curve_drawing.hpp"

#include "style.hpp"

namespace plumbline {
namespace {

void draw_dashes(const std::vector<ImVec2>& points, ImU32 color, float width) {
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const float dash = em(0.35);
  const float period = em(0.55);
  float phase = 0;
  for (size_t i = 1; i < points.size(); ++i) {
    const ImVec2 from = points[i - 1];
    const ImVec2 way = points[i] - from;
    if (std::max(from.y, points[i].y) < list.GetClipRectMin().y ||
        std::min(from.y, points[i].y) > list.GetClipRectMax().y)
      continue;
    const float length = std::hypot(way.x, way.y);
    const auto at = [&](float along) {
      const float share = std::clamp(along / length, 0.0F, 1.0F);
      return ImVec2(from.x + share * way.x - 0.5F, from.y + share * way.y - 0.5F);
    };
    for (int n = phase < dash ? 0 : 1; length > 0 && n * period - phase < length; ++n)
      list.AddLine(at(n * period - phase), at(n * period - phase + dash), color, width);
    phase = std::fmod(phase + length, period);
  }
}

/// Separate segments, since a polyline's joints would overshoot a noisy curve's peaks.
void draw_segments(const std::vector<ImVec2>& points, ImU32 color, float width) {
  for (size_t i = 1; i < points.size(); ++i)
    ImGui::GetWindowDrawList()->AddPolyline(&points[i - 1], 2, color, 0, width);
}

/// Whether a curve goes up and down so much that a thick line would fill it in.
bool is_dense(const std::vector<ImVec2>& points) {
  constexpr float kSteepest = 12;  // Its mean slope.
  const ImDrawList& list = *ImGui::GetWindowDrawList();
  const auto shown = [&](ImVec2 point) {
    return std::min(std::max(point.y, list.GetClipRectMin().y), list.GetClipRectMax().y);
  };
  float travel = 0;
  for (size_t i = 1; i < points.size(); ++i) travel += std::abs(shown(points[i]) - shown(points[i - 1]));
  return !points.empty() && travel > kSteepest * (points.back().x - points.front().x);
}

/// Leaves out points that lie on the line between those kept, as far as the eye can tell.
std::vector<ImVec2> without_straights(const std::vector<ImVec2>& points) {
  constexpr float kUnseen = 0.3;      // Pixels.
  constexpr size_t kLongestRun = 16;  // Points, which bounds the search.
  const auto is_straight = [&](size_t first, size_t last) {
    const ImVec2 way = points[last] - points[first];
    for (size_t i = first + 1; i < last; ++i) {
      const ImVec2 offset = points[i] - points[first];
      if (!(std::abs(offset.y - way.y * offset.x / way.x) < kUnseen)) return false;
    }
    return true;
  };
  std::vector<ImVec2> kept;
  size_t anchor = 0;
  for (size_t i = 0; i < points.size(); ++i) {
    if (i > 0 && i + 1 < points.size() && i - anchor < kLongestRun && is_straight(anchor, i + 1)) continue;
    kept.push_back(points[i]);
    anchor = i;
  }
  return kept;
}

}  // namespace

std::vector<LegendEntry> legend_of(const std::vector<Curve>& curves) {
  std::vector<LegendEntry> entries;
  for (const Curve& curve : curves) {
    if (curve.entry == curve.look.name && std::ranges::count(entries, curve.entry, &LegendEntry::name) == 0)
      entries.push_back({curve.entry, curve.look.color, curve.look.dashed});
  }
  return entries;
}

void draw_legend(const std::vector<LegendEntry>& entries, Session& session) {
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const float whole = ImGui::GetContentRegionAvail().x;
  float used = 0;
  for (const auto& [name, color, dashed] : entries) {
    const float width = text_width(name) + em(0.9);
    if (used > 0 && used + width <= whole)
      ImGui::SameLine();
    else
      used = 0;
    used += width + ImGui::GetStyle().ItemSpacing.x;
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    if (ImGui::InvisibleButton(("entry " + name).c_str(), {width, em(0.9)})) session.toggle_hidden(name);
    hint("Click to hide or show");
    const float opacity = session.hides(name) ? 0.3 : 1;
    for (const float start : {0.0F, dashed ? 0.42F : 0.3F}) {
      list.AddRectFilled(corner + ImVec2(em(start), em(dashed ? 0.45 : 0.35)),
                         corner + ImVec2(em(start == 0 ? 0.3 : 0.7), em(0.65)), ink(color, opacity));
    }
    list.AddText(corner + ImVec2(em(0.9), 0), ink(Color::kBlack, opacity), name.c_str());
  }
}

void draw_curve(const Plot& plot, const Curve& curve) {
  const Range time = plot.x().range;
  const ImU32 color = curve.pinned ? pale_ink(curve.look.color) : ink(curve.look.color);
  std::vector<ImVec2> points;
  const auto flush = [&] {
    // A line of whole pixels takes a third of the triangles, which is what software rendering pays for.
    const float width = std::max(1.0F, std::round(em(curve.look.dashed || is_dense(points) ? 0.07 : 0.11)));
    (curve.look.dashed ? draw_dashes : draw_segments)(without_straights(points), color, width);
    points.clear();
  };
  const double column = (time.most - time.least) * em(0.13) / plot.width();
  for (const CurvePoint& point : thinned(curve.within(time, 1), column)) {
    if (std::isnan(point.value))
      flush();
    else
      points.push_back(plot.pixel(point.time, point.value));
  }
  flush();
}

void draw_present(const Plot& plot, const std::vector<Curve>& curves, double time) {
  if (time < plot.x().range.least || time > plot.x().range.most + 1e-6) return;
  plot.vertical_line(time, ink(Color::kBlack, 0.7));
  // A calibration's result comes with its last tick, so the dots may reach over the frame.
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const ImVec2 reach(em(0.3), 0);
  list.PushClipRect(list.GetClipRectMin() - reach, list.GetClipRectMax() + reach);
  for (const Curve& curve : curves) {
    const double value = curve.value_at(time);
    if (curve.pinned || curve.look.dashed || std::isnan(value)) continue;
    list.AddCircleFilled(plot.pixel(time, value), reach.x, IM_COL32_WHITE);
    list.AddCircleFilled(plot.pixel(time, value), em(0.22), ink(curve.look.color));
  }
  list.PopClipRect();
}

}  // namespace plumbline
