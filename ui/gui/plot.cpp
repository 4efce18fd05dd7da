#include "plot.hpp"

#include <fmt/format.h>

#include "style.hpp"

namespace plumbline {
namespace {

/// Round values, at most about `most` of them.
std::vector<double> ticks(Range range, double most) {
  const double rough = (range.most - range.least) / std::max(most, 2.0);
  const double decade = std::pow(10, std::floor(std::log10(rough)));
  const double step = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : rough > decade ? 2 : 1);
  std::vector<double> values;
  for (int i = 0; i < 50 && (std::ceil(range.least / step) + i) * step <= range.most; ++i)
    values.push_back((std::ceil(range.least / step) + i) * step + 0.0);
  return values;
}

Range widened(Range range) {
  const double least_span = std::max(1e-4, 1e-3 * std::abs(range.most));
  return range.most - range.least >= least_span ? range : Range{range.least, range.least + least_span};
}

}  // namespace

Plot::Plot(ImVec2 size, Range x, Range y, const std::string& x_unit) : x_(widened(x)), y_(widened(y)) {
  size = {std::max(size.x, em(6)), std::max(size.y, em(3))};
  low_ = ImGui::GetCursorScreenPos() + ImVec2(em(3.2), em(0.3));
  high_ = ImGui::GetCursorScreenPos() + size - ImVec2(em(0.2), em(1.2));
  ImGui::InvisibleButton("plot", size);
  hovered_ = ImGui::IsItemHovered();
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const ImU32 grid = ink(Color::kGrey, 0.25);
  const ImU32 text = ImGui::GetColorU32(ImGuiCol_TextDisabled);
  list.AddRectFilled(low_, high_, IM_COL32_WHITE);
  for (const double value : ticks(y_, (high_.y - low_.y) / em(1.3))) {
    const std::string label = fmt::format("{:g}", value);
    const float at = std::round(pixel(0, value).y);
    list.AddRectFilled({low_.x, at}, {high_.x, at + 1}, grid);
    list.AddText({low_.x - em(0.25) - ImGui::CalcTextSize(label.c_str()).x, at - em(0.55)}, text,
                 label.c_str());
  }
  const float unit_starts = high_.x - ImGui::CalcTextSize(x_unit.c_str()).x;
  list.AddText({unit_starts, high_.y + em(0.1)}, text, x_unit.c_str());
  for (const double value : ticks(x_, width() / em(3.2))) {
    const std::string label = fmt::format("{:g}", value);
    const float at = std::round(pixel(value, 0).x);
    const float half = ImGui::CalcTextSize(label.c_str()).x / 2;
    list.AddRectFilled({at, low_.y}, {at + 1, high_.y}, grid);
    if (at + half + em(0.4) < unit_starts) list.AddText({at - half, high_.y + em(0.1)}, text, label.c_str());
  }
  list.AddRect(low_, high_, ink(Color::kGrey, 0.7));
  list.PushClipRect(low_, high_, true);
}

Plot::~Plot() { ImGui::GetWindowDrawList()->PopClipRect(); }

ImVec2 Plot::pixel(double x, double y) const {
  return {static_cast<float>(low_.x + width() * (x - x_.least) / (x_.most - x_.least)),
          static_cast<float>(high_.y - (high_.y - low_.y) * (y - y_.least) / (y_.most - y_.least))};
}

std::optional<double> Plot::hovered_x() const {
  const double fraction = (ImGui::GetIO().MousePos.x - low_.x) / width();
  return hovered_ && fraction >= 0 && fraction <= 1 ? std::optional(std::lerp(x_.least, x_.most, fraction))
                                                    : std::nullopt;
}

void Plot::vertical_line(double x, ImU32 color) const {
  ImGui::GetWindowDrawList()->AddLine({pixel(x, 0).x, low_.y}, {pixel(x, 0).x, high_.y}, color, em(0.08));
}

}  // namespace plumbline
