#pragma once

#include <functional>

#include "monte_carlo.hpp"
#include "units.hpp"

namespace plumbline {

struct NumberRow {
  std::string label;
  std::vector<std::string> numbers;
  std::string help;  ///< Shown under the pointer.
  bool selected = false;
};

/// Each number gets the width it needs, and the labels shrink into the rest. The first row may be a heading.
/// Returns the row that was clicked.
std::optional<size_t> number_table(const char* id, const std::vector<NumberRow>& rows, bool has_heading);

/// A metric's spread over the trials, with its p95 marked. The pinned run's, if any, is a grey outline.
void draw_histogram(const Metric& metric, const MonteCarlo& trials, const MonteCarlo* pinned);
/// Its mean, median, p95 and worst.
void draw_statistics(const Metric& metric, const MonteCarlo& trials, const MonteCarlo* pinned);

}  // namespace plumbline
