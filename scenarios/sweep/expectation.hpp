#pragma once

#include <string>
#include <vector>

namespace plumbline {

/// A limit on one statistic of one metric, or on the number of failed trials. It must hold in every cell.
struct Expectation {
  enum class Statistic { kMean, kMedian, kP95, kMin, kMax, kFailed };

  std::string text;      ///< As the user wrote it.
  std::string origin;    ///< The option, or the file and line, for messages.
  std::string quantity;  ///< What is limited, as in "p95(position_error_m)".
  Statistic statistic = Statistic::kFailed;
  std::string metric;  ///< Empty for kFailed.
  bool is_upper = true;
  double limit = 0;

  /// From "STATISTIC(METRIC) <= NUMBER", the same with ">=", or "failed <= N". Throws InputError.
  static Expectation parse(const std::string& text, const std::string& origin = "--expect");

  /// Never for NaN, which stands for a metric that no trial gave.
  [[nodiscard]] bool holds_for(double value) const { return is_upper ? value <= limit : value >= limit; }
  /// Throws an InputError with the nearest name unless the metric is among these.
  void check_metric(const std::vector<std::string>& names) const;
};

}  // namespace plumbline
