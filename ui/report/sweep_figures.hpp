#pragma once

#include "document.hpp"
#include "sweep/sweep_results.hpp"

namespace plumbline {

/// Metrics that share a plot, such as the drift of each correction.
struct MetricGroup {
  std::string label;
  std::vector<size_t> metrics;
  size_t lead = 0;  ///< The one that stands for them all.
};

std::vector<MetricGroup> metric_groups(const SweepPlan& plan);
/// "key=value, key=value", for every axis but the one left out.
std::string cell_label(const SweepPlan& plan, size_t cell, std::optional<size_t> left_out = {});
/// An axis's key, with its unit.
std::string axis_label(const SweepPlan& plan, size_t axis);
/// The colour that a key gives one of its choices, if it does.
std::optional<Color> choice_color(const SweepPlan& plan, size_t axis, const std::string& value);

/// Ends a table that is cut short.
inline constexpr const char* kRestNote = "(the rest is in the JSON)";

/// Means with their 95 % bands against one axis, and the Cramer-Rao bound where there is one. A single metric
/// gets a curve for each value of another axis; any further axes stay at their first values.
Figure figure_against_axis(const SweepResults& results, size_t axis, const MetricGroup& group);
Figure heat_map(const SweepResults& results, size_t across, size_t up, size_t metric);
/// Histograms of a group in one cell, or of a single metric in a few cells.
Figure distribution_figure(const SweepResults& results, const MetricGroup& group);

/// Each noise source's share of the mean square of every metric, from a sweep that varies noise.only.
void add_error_budget(Document& document, const SweepResults& results, const std::string& name);

}  // namespace plumbline
