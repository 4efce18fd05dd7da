#include "result_views.hpp"

#include <fmt/format.h>

#include "plot.hpp"
#include "report/figure.hpp"
#include "style.hpp"

namespace plumbline {

std::optional<size_t> number_table(const char* id, const std::vector<NumberRow>& rows, bool has_heading) {
  std::vector<float> widths;
  for (const NumberRow& row : rows) {
    widths.resize(std::max(widths.size(), row.numbers.size()));
    for (size_t i = 0; i < row.numbers.size(); ++i)
      widths[i] = std::max(widths[i], text_width(row.numbers[i]) + em(0.7));
  }
  float label_width = ImGui::GetContentRegionAvail().x;
  for (const float width : widths) label_width -= width;
  std::optional<size_t> clicked;
  ImGui::PushID(id);
  for (size_t index = 0; index < rows.size(); ++index) {
    const NumberRow& row = rows[index];
    const bool heading = (has_heading && index == 0) || row.numbers.empty();
    const ImU32 color = ImGui::GetColorU32(heading ? ImGuiCol_TextDisabled : ImGuiCol_Text);
    ImVec2 at = ImGui::GetCursorScreenPos();
    draw_fitted(at, row.numbers.empty() ? ImGui::GetContentRegionAvail().x : label_width, color, row.label);
    at.x += label_width;
    for (size_t i = 0; i < row.numbers.size(); ++i) {
      at.x += widths[i];
      ImGui::GetWindowDrawList()->AddText(at - ImVec2(text_width(row.numbers[i]), 0), color,
                                          row.numbers[i].c_str());
    }
    ImGui::PushID(static_cast<int>(index));
    if (ImGui::InvisibleButton("row", {std::max(ImGui::GetContentRegionAvail().x, 1.0F), em(1)}))
      clicked = index;
    ImGui::PopID();
    if (row.selected) {
      ImGui::GetWindowDrawList()->AddRectFilled(ImGui::GetItemRectMin() - ImVec2(0, em(0.1)),
                                                ImGui::GetItemRectMax() + ImVec2(0, em(0.15)),
                                                ink(Color::kSky, 0.2));
    }
    if (!row.help.empty()) hint(row.help);
  }
  ImGui::PopID();
  return clicked;
}

void draw_histogram(const Metric& metric, const MonteCarlo& trials, const MonteCarlo* pinned) {
  constexpr int kBins = 24;
  std::vector<double> now = trials.values(metric.name);
  std::vector<double> before = pinned == nullptr ? std::vector<double>() : pinned->values(metric.name);
  if (now.empty()) return;
  const ShownUnit unit = Quantity::of_metric(metric.name).handy_unit(std::ranges::max(now));
  Range range{INFINITY, -INFINITY};
  for (std::vector<double>* values : {&now, &before}) {
    for (double& value : *values) {
      value *= unit.factor;
      range = {std::min(range.least, value), std::max(range.most, value)};
    }
  }
  // The margin keeps the outermost bars off the frame, and gives equal values a width.
  const double margin = range.most > range.least ? 0.04 * (range.most - range.least) : 0.5;
  range = {range.least - margin, range.most + margin};
  const Color color = metric.color.value_or(Color::kBlue);
  const Series bars = histogram("", color, now, range.least, range.most, kBins);
  const Series outline = histogram("", color, before, range.least, range.most, kBins);
  const double highest = std::max(std::ranges::max(bars.y), std::ranges::max(outline.y));
  const Plot plot({ImGui::GetContentRegionAvail().x, em(7)}, {range}, {{0, 1.3 * highest}}, unit.name);
  ImDrawList& list = *ImGui::GetWindowDrawList();
  for (size_t i = 1; i + 2 < bars.x.size(); i += 2) {
    list.AddRectFilled(plot.pixel(bars.x[i], bars.y[i]), plot.pixel(bars.x[i + 1], 0) - ImVec2(1, 0),
                       ink(color));
  }
  for (size_t i = 1; !before.empty() && i < outline.x.size(); ++i) {
    list.AddLine(plot.pixel(outline.x[i - 1], outline.y[i - 1]), plot.pixel(outline.x[i], outline.y[i]),
                 ink(Color::kGrey), em(0.12));
  }
  if (metric.is_success) return;
  const double p95 = unit.factor * trials.summary(metric.name).p95;
  plot.vertical_line(p95, ink(Color::kBlack));
  const float side = plot.x().fraction_of(p95) > 0.5 ? -text_width("p95") - em(0.2) : em(0.3);
  list.AddText(plot.pixel(p95, 1.3 * highest) + ImVec2(side, 0), ink(Color::kBlack), "p95");
}

void draw_statistics(const Metric& metric, const MonteCarlo& trials, const MonteCarlo* pinned) {
  const Quantity quantity = Quantity::of_metric(metric.name);
  std::vector<NumberRow> rows{{""}, {"mean"}, {"median"}, {"p95"}, {"worst"}};
  for (const MonteCarlo* run : {&trials, pinned}) {
    if (run == nullptr) continue;
    const MetricSummary summary = run->summary(metric.name);
    rows[0].numbers.emplace_back(run == pinned ? "pinned" : "now");
    size_t row = 0;
    for (const double value : {summary.mean, summary.median, summary.p95, summary.worst})
      rows[++row].numbers.push_back(quantity.text(summary.count > 0 ? value : NAN));
  }
  if (pinned == nullptr) rows.erase(rows.begin());
  number_table("statistics", rows, pinned != nullptr);
}

}  // namespace plumbline
