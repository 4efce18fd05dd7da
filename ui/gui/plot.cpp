#include "plot.hpp"

#include <fmt/format.h>

#include "style.hpp"

namespace plumbline {
namespace {

std::string tick_label(double value) { return fmt::format("{:.9g}", value); }

PlotAxis widened(PlotAxis axis) {
  if (!(axis.range.most > axis.range.least))
    axis.range.most = axis.range.least + (axis.range.least == 0 ? 1 : std::abs(axis.range.least));
  return axis;
}

}  // namespace

Plot::Plot(ImVec2 size, const PlotAxis& x, const PlotAxis& y, const std::string& x_unit, double y_factor)
    : x_(widened(x)), y_(widened(y)) {
  size = {std::max(size.x, em(6)), std::max(size.y, em(3))};
  const ImVec2 corner = ImGui::GetCursorScreenPos();
  low_ = corner + ImVec2(em(3), em(0.4));
  high_ = corner + size - ImVec2(em(0.2), em(1.3));
  const std::vector<double> y_ticks = y_.ticks(em(1.1) / height());
  for (const double value : y_ticks)
    low_.x = std::max(low_.x, corner.x + text_width(tick_label(value * y_factor)) + em(0.25));
  ImGui::InvisibleButton("plot", size);
  hovered_ = ImGui::IsItemHovered();
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(low_, high_, IM_COL32_WHITE);
  for (const double value : y_ticks) {
    const std::string label = tick_label(value * y_factor);
    const float at = std::round(pixel(0, value).y);
    list.AddRectFilled({low_.x, at}, {high_.x, at + 1}, ink(Color::kGrey, 0.25));
    list.AddText({low_.x - em(0.25) - text_width(label), at - em(0.55)},
                 ImGui::GetColorU32(ImGuiCol_TextDisabled), label.c_str());
  }
  draw_x_ticks(x_unit);
  list.AddRect(low_, high_, ink(Color::kGrey, 0.7));
  list.PushClipRect(low_, high_, true);
}

Plot::~Plot() { ImGui::GetWindowDrawList()->PopClipRect(); }

void Plot::draw_x_ticks(const std::string& unit) const {
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const ImU32 text = ImGui::GetColorU32(ImGuiCol_TextDisabled);
  const float unit_starts = high_.x - text_width(unit);
  const float top = high_.y + em(0.3);
  list.AddText({unit_starts, top}, text, unit.c_str());
  float gap = em(2.6);
  for (const double value : x_.ticks(gap / width()))
    gap = std::max(gap, text_width(tick_label(value)) + em(0.8));
  for (const double value : x_.ticks(gap / width())) {
    const std::string label = tick_label(value);
    const float at = std::round(pixel(value, 0).x);
    const float half = text_width(label) / 2;
    list.AddRectFilled({at, low_.y}, {at + 1, high_.y}, ink(Color::kGrey, 0.25));
    if (at + half + em(0.4) < unit_starts) list.AddText({at - half, top}, text, label.c_str());
  }
}

ImVec2 Plot::pixel(double x, double y) const {
  // In sides of the plot. Farther points would lose the precision of the lines that lead to them.
  constexpr double kFarthest = 50;
  return {static_cast<float>(low_.x + width() * std::clamp(x_.fraction_of(x), -kFarthest, kFarthest)),
          static_cast<float>(high_.y - height() * std::clamp(y_.fraction_of(y), -kFarthest, kFarthest))};
}

ImVec2 Plot::pointer() const {
  const ImVec2 pointer = ImGui::GetIO().MousePos;
  return {(pointer.x - low_.x) / width(), (high_.y - pointer.y) / height()};
}

std::optional<double> Plot::hovered_x() const {
  const double fraction = pointer().x;
  return hovered_ && fraction >= 0 && fraction <= 1 ? std::optional(x_.value_at(fraction)) : std::nullopt;
}

void Plot::vertical_line(double x, ImU32 color) const {
  ImGui::GetWindowDrawList()->AddLine({pixel(x, 0).x, low_.y}, {pixel(x, 0).x, high_.y}, color, em(0.08));
}

}  // namespace plumbline
