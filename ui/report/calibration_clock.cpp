#include <fmt/format.h>

#include "calibration/checks/rival_offsets.hpp"
#include "calibration_checks.hpp"

namespace plumbline {
namespace {

std::string rival_text(const RivalOffsets& found, double time_offset) {
  const RivalOffsets::Score& rival = found.rivals.front();
  const double shift = rival.time_offset - time_offset;
  const std::string where = fmt::format(
      "The curve has {} {:.2f} s {} the estimate, at an offset of {:.2f} s. Its mismatch is {:.3f}, against "
      "{:.3f} at the estimate.",
      found.rivals.size() == 1 ? "a rival minimum"
                               : fmt::format("{} rival minima. The deepest lies", found.rivals.size()),
      std::abs(shift), shift < 0 ? "before" : "after", rival.time_offset, rival.mismatch, found.own.mismatch);
  const std::string why =
      found.period
          ? fmt::format(
                " The valleys are evenly spaced, so the motion is periodic or nearly so: its speed peaks "
                "every {:.2f} s, as that of a swing does twice in each cycle.",
                *found.period)
          : " The speed of the motion looks much the same after that shift, as when a gesture is repeated.";
  const bool is_deeper = rival.mismatch < found.own.mismatch;
  return where + why +
         (is_deeper ? " A deeper minimum need not be the right one, since a speed has no direction." : "");
}

}  // namespace

void add_clock_search(Document& document, const CalibrationDiagnostics& diagnostics, double time_offset) {
  if (diagnostics.offset_curve.empty()) return;
  Figure figure{.name = "offset",
                .title = "Search for the clock offset",
                .x_label = "Offset less the estimate [s]",
                .y_label = "Mismatch of the speeds",
                .series = {Series{}},
                .markers = {{fmt::format("estimate, {:.4f} s", time_offset), 0, Color::kVermilion}},
                .from_zero = true};
  for (const auto& [offset, mismatch] : diagnostics.offset_curve)
    figure.series[0].add(offset - time_offset, mismatch);
  document.heading("The clock offset");
  document.paragraph(
      "The search slides one recording's speed along the other's. The mismatch is 0 where they agree and 1 "
      "where they are unrelated.");
  if (const auto found = rival_offsets(diagnostics.offset_curve, time_offset)) {
    document.paragraph(rival_text(*found, time_offset));
    document.paragraph(
        "Speeds only propose offsets. The estimate is the proposal at which the whole poses fit best, and a "
        "warning above says so "
        "if another fits about as well. To be sure, compare the estimate with what you know of the clocks "
        "and give the right one "
        "with --time-offset, or record again with an uneven pace and a few pauses.");
    Series& marks = figure.series.emplace_back(Series{
        found->rivals.size() == 1 ? "rival minimum" : "rival minima", Color::kOrange, Series::Style::kMarks});
    for (const auto& [offset, mismatch] : found->rivals) marks.add(offset - time_offset, mismatch);
  }
  document.figure(figure);
}

}  // namespace plumbline
