#include <fmt/format.h>

#include "calibration_checks.hpp"
#include "figure_scale.hpp"
#include "geometry/rotation.hpp"
#include "geometry/statistics.hpp"

namespace plumbline {
namespace {

using Residual = CalibrationDiagnostics::Residual;
using Style = Series::Style;

struct ResidualPart {
  const char* name;
  const char* relation;  ///< To an axis.
  const char* unit;
  double gain;
  double Residual::*length;
  Vector3 Residual::*by_axis;

  [[nodiscard]] std::string of_axis(int axis) const {
    return fmt::format("{} {} {}", name, relation, "xyz"[axis]);
  }
  /// Of the moves that were kept. Axis 3 is the length.
  [[nodiscard]] std::vector<double> values(const std::vector<Residual>& residuals, int axis) const {
    std::vector<double> kept;
    for (const Residual& residual : residuals) {
      if (!residual.rejected)
        kept.push_back(gain * (axis < 3 ? (residual.*by_axis)[axis] : residual.*length));
    }
    return kept;
  }
};

constexpr std::array kResidualParts{
    ResidualPart{"Translation", "along", "mm", 1000, &Residual::translation, &Residual::translation_by_axis},
    ResidualPart{"Rotation", "about", "deg", 1 / kDegree, &Residual::rotation, &Residual::rotation_by_axis}};
constexpr std::array kAxisColors{Color::kVermilion, Color::kGreen, Color::kBlue};

double largest_size(const std::vector<double>& values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

/// The three share their bins, so that a wide axis looks wide.
void add_histograms(Document& document, const std::vector<Residual>& residuals, const ResidualPart& part) {
  constexpr double kShown = 0.995;  // So that a few large residuals do not squeeze the rest into one bin.
  constexpr size_t kLeastForCurve = 20;  // Fewer moves have no shape to compare with it.
  double reach = 1e-9;
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double> sizes = part.values(residuals, axis);
    for (double& size : sizes) size = std::abs(size);
    reach = std::max(reach, 1.001 * quantile(sizes, sizes.size() > 200 ? kShown : 1));
  }
  for (int axis = 0; axis < 3; ++axis) {
    const std::vector<double> values = part.values(residuals, axis);
    const int bins = 1 + 2 * std::clamp(static_cast<int>(std::sqrt(values.size())), 4, 20);
    Series bars = histogram("", kAxisColors[axis], values, -reach, reach, bins);
    bars.style = Style::kArea;
    const double deviation = standard_deviation(values);
    Series normal{"", Color::kBlack};
    for (int step = -100; step <= 100 && values.size() >= kLeastForCurve && deviation > reach / bins;
         ++step) {
      const double x = reach * step / 100;
      const double density =
          std::exp(-square((x - mean(values)) / deviation) / 2) / (deviation * std::sqrt(2 * M_PI));
      normal.add(x, 100 * density * 2 * reach / bins);
    }
    const auto beyond = std::ranges::count_if(values, [&](double value) { return std::abs(value) > reach; });
    document.figure({.name = fmt::format("residuals_{}_{}", "xyz"[axis], part.unit),
                     .title = part.of_axis(axis),
                     .x_label = fmt::format("Residual [{}]", part.unit),
                     .y_label = "Moves [%]",
                     .series = {bars, normal},
                     .from_zero = true,
                     .width = 365,
                     .height = 270,
                     .note = fmt::format("Mean {}, deviation {} {}{}", plain_number(mean(values), 2),
                                         plain_number(deviation), part.unit,
                                         beyond > 0 ? fmt::format("; {} off the axis", beyond) : "")});
  }
}

/// By axis for the moves that were kept, or the length of every move's.
Figure course_figure(const CalibrationDiagnostics& diagnostics, const ResidualPart& part, bool by_axis) {
  const std::vector<Residual>& residuals = diagnostics.residuals;
  Figure figure{.name = fmt::format("residuals_{}_{}", by_axis ? "by_axis" : "length", part.unit),
                .title = fmt::format(
                    "{} residual {}", part.name,
                    by_axis ? "by axis, of the moves that were kept" : "as a length, kept or rejected"),
                .x_label = diagnostics.at_rest ? "Move" : "Time from the start [s]",
                .y_label = fmt::format("{} [{}]", by_axis ? "Residual" : "Length", part.unit),
                .log_y = !by_axis};
  if (residuals.size() >= kMostDrawnPoints) figure.note = "An even sample of the moves is drawn.";
  const Style style = residuals.size() < 100 ? Style::kMarks : Style::kDots;
  if (!by_axis) figure.series = {{"kept", Color::kBlue, style}, {"rejected", Color::kVermilion, style}};
  for (int axis = 0; axis < 3 && by_axis; ++axis)
    figure.series.push_back({std::string(1, "xyz"[axis]), kAxisColors[axis], style});
  for (size_t i = 0; i < residuals.size(); ++i) {
    const Residual& residual = residuals[i];
    const double x = diagnostics.at_rest ? i + 1.0 : residual.start - residuals.front().start;
    if (!by_axis) figure.series[residual.rejected ? 1 : 0].add(x, part.gain * residual.*part.length);
    for (int axis = 0; axis < 3 && by_axis && !residual.rejected; ++axis)
      figure.series[axis].add(x, part.gain * (residual.*part.by_axis)[axis]);
  }
  return figure;
}

void add_rejected_stretches(Document& document, const CalibrationDiagnostics& diagnostics) {
  constexpr size_t kMostRows = 30;
  const std::vector<Residual>& residuals = diagnostics.residuals;
  std::vector<Residual> stretches;
  for (size_t i = 0; i < residuals.size(); ++i) {
    if (!residuals[i].rejected) continue;
    const double start = diagnostics.at_rest ? i + 1.0 : residuals[i].start - residuals.front().start;
    const double end = diagnostics.at_rest ? start : residuals[i].end - residuals.front().start;
    if (stretches.empty() || start > stretches.back().end + (diagnostics.at_rest ? 1 : 0))
      stretches.push_back({start});
    stretches.back().end = end;
  }
  if (!stretches.empty()) document.heading("Rejected stretches");
  document.paragraph(
      fmt::format("{} of {} moves disagreed too much to be used.{}",
                  std::ranges::count(residuals, true, &Residual::rejected), residuals.size(),
                  stretches.size() > kMostRows
                      ? fmt::format(" These are the first {} stretches that hold them.", kMostRows)
                      : ""));
  if (stretches.empty()) return;
  Table table{"rejected", {"from [s]", "to [s]"}};
  if (diagnostics.at_rest) table.columns = {"from move", "to move"};
  const int decimals = diagnostics.at_rest ? 0 : 2;
  for (size_t i = 0; i < std::min(stretches.size(), kMostRows); ++i)
    table.rows.push_back({fmt::format("{:.{}f}", stretches[i].start, decimals),
                          fmt::format("{:.{}f}", stretches[i].end, decimals)});
  document.table(table);
}

}  // namespace

Table residual_table(const std::vector<Residual>& residuals) {
  Table table{"residuals", {"residual", "mean", "median", "RMS", "standard deviation", "max"}};
  for (const ResidualPart& part : kResidualParts) {
    // Three digits of the length's RMS set the decimals of all its rows.
    const double size = std::max(root_mean_square(part.values(residuals, 3)), 1e-4);
    const int decimals = std::max(0, 2 - static_cast<int>(std::floor(std::log10(size))));
    for (int axis = 0; axis < 4; ++axis) {
      const std::vector<double> values = part.values(residuals, axis);
      auto& row = table.rows.emplace_back(
          1, fmt::format("{} [{}]", axis < 3 ? part.of_axis(axis) : fmt::format("{}, length", part.name),
                         part.unit));
      for (const double value : {mean(values), median(values), root_mean_square(values),
                                 standard_deviation(values), largest_size(values)})
        row.push_back(
            fmt::format("{:.{}f}", std::abs(value) * std::pow(10, decimals) < 0.5 ? 0 : value, decimals));
    }
  }
  return table;
}

void add_residuals(Document& document, const CalibrationDiagnostics& diagnostics) {
  const std::vector<Residual>& residuals = diagnostics.residuals;
  if (residuals.empty()) return;
  if (const auto kept = std::ranges::count(residuals, false, &Residual::rejected); kept > 0) {
    document.heading("Residuals by axis");
    document.paragraph(
        fmt::format("A residual is how far the device's move between two poses differs from what the robot "
                    "and the mount predict, in the "
                    "device's axes. The table and the histograms cover the {} of {} moves that were kept; "
                    "max is the largest of either sign. "
                    "A black curve is the normal distribution with the same mean and deviation.",
                    kept, residuals.size()));
    document.table(residual_table(residuals));
    for (const ResidualPart& part : kResidualParts) add_histograms(document, residuals, part);
  }
  document.heading("Residuals along the recording");
  for (const bool by_axis : {true, false}) {
    for (const ResidualPart& part : kResidualParts)
      document.figure(course_figure(diagnostics, part, by_axis));
  }
  add_rejected_stretches(document, diagnostics);
}

}  // namespace plumbline
