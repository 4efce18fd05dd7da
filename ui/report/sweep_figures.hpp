#pragma once

#include "document.hpp"
#include "sweep_words.hpp"

namespace plumbline {

/// Metrics that share a plot, such as the drift of each correction.
struct MetricGroup {
  std::string label;
  std::vector<size_t> metrics;
  size_t lead = 0;  ///< The one that stands for them all.
};

std::vector<MetricGroup> metric_groups(const SweepPlan& plan);
/// The axes worth a figure: those with several values, but for an error budget's.
std::vector<size_t> varied_axes(const SweepPlan& plan);
/// The cell from which a figure of these axes starts. The other axes have their values of the first cell in
/// which a trial succeeded.
size_t base_cell(const SweepResults& results, const std::vector<size_t>& shown_axes);
/// Up to six of `count` indices, spread evenly: as many curves as a reader can follow.
std::vector<size_t> spread_indices(size_t count);
/// Whether numbers are all above zero, and far enough apart to be clearer on a logarithmic axis.
bool spans_decades(const std::vector<double>& numbers);

/// For a figure with more categories than the usual width can hold.
inline constexpr int kWideFigure = 1140;
/// Ends a table that is cut short.
inline constexpr const char* kRestNote = "(the rest is in the JSON)";

/// What would not fit a screen is folded away.
void add_long_table(Document& document, const Table& table);

/// Means with their 95 % intervals and the p95 against one axis, and the Cramer-Rao bound where there is one.
/// A single metric gets a curve for each value of another axis; any further axes stay at base_cell().
Figure figure_against_axis(const SweepResults& results, size_t axis, const MetricGroup& group);
/// The same statistics of each member of a group, in the first cell.
Figure members_figure(const SweepResults& results, const MetricGroup& group);
/// The other axes have their values of `first_cell`.
Figure heat_map(const SweepResults& results, size_t across, size_t up, size_t metric, size_t first_cell = 0);
/// Histograms of a group in one cell, or of a single metric in a few cells.
Figure distribution_figure(const SweepResults& results, const MetricGroup& group);

/// Each noise source's share of the mean square of every metric, from a sweep that varies noise.only. A table
/// that is also written as CSV keeps the metrics' names and units.
void add_error_budget(Document& document, const SweepResults& results, const std::string& name,
                      Naming naming = Naming::kAsInFiles);

}  // namespace plumbline
