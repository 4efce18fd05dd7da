#pragma once

#include <span>
#include <string>

#include "sweep/sweep_results.hpp"

// The rules by which the report turns figures into conclusions.

namespace plumbline {

/// A paper's statement that a drift stays under a limit, or exceeds it.
struct Claim {
  double limit = 0;  ///< m
  bool is_upper = true;

  [[nodiscard]] std::string text() const;
  /// In every trial.
  [[nodiscard]] bool holds(const MetricSummary& drift) const;
};

/// One of a paper's mean errors over five trials, beside ours.
struct Replication {
  std::string error;  ///< Such as "position".
  std::string unit;   ///< In thousandths of the SI unit, such as "mm".
  double paper = 0;
  double ours = 0;
  double percentile = 0;  ///< Of the paper's mean among our means of five.

  /// Whether the paper's mean lies in the middle 90 % of ours.
  [[nodiscard]] bool agrees() const;
};

/// Says whether a method's errors are reproduced, and names each that is not.
std::string replication_verdict(const std::string& method, std::span<const Replication> errors);

/// "lower", "higher" or "no different": the first mean against the second, beyond their 95 % intervals.
std::string compared(const MetricSummary& first, const MetricSummary& second);

}  // namespace plumbline
