#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "figure.hpp"

namespace plumbline {

bool needs_log_axis(std::span<const Series> curves) {
  // Shares of a linear axis. Two curves under the first share some 30 pixels; one under the second is the
  // axis.
  constexpr double kCrowded = 1.0 / 8;
  constexpr double kFlat = 1.0 / 30;
  std::vector<double> means;
  double highest = 0;
  for (const Series& curve : curves) {
    if (curve.style == Series::Style::kDashed || curve.style == Series::Style::kLevels) continue;
    double sum = 0;
    size_t count = 0;
    for (const double value : curve.y) {
      if (!std::isfinite(value)) continue;
      if (value < 0) return false;
      highest = std::max(highest, value);
      sum += value;
      ++count;
    }
    // A curve that is always zero is as clear on a linear axis.
    if (sum > 0) means.push_back(sum / count);
  }
  std::ranges::sort(means);
  return means.size() > 1 && (means[1] < kCrowded * highest || means[0] < kFlat * highest);
}

std::string plain_number(double value, int digits) {
  if (value == 0) return "0";
  std::string text = fmt::format("{:.{}g}", value, digits);
  if (text.find('e') == std::string::npos || std::abs(value) < 0.99e-6 || std::abs(value) > 1.01e7)
    return text;
  const double rounded = std::stod(text);
  if (std::abs(rounded) >= 1) return fmt::format("{:.0f}", rounded);
  text = fmt::format("{:.{}f}", rounded, 6 + digits);
  return text.substr(0, text.find_last_not_of('0') + 1);
}

Series histogram(std::string name, Color color, std::span<const double> values, double low, double high,
                 int bins) {
  const double width = high > low ? (high - low) / bins : 1.0 / bins;
  std::vector<double> shares(bins, 0.0);
  for (const double value : values) {
    if (value >= low && value <= std::max(high, low + bins * width))
      shares[std::min(bins - 1, static_cast<int>((value - low) / width))] += 100.0 / values.size();
  }
  Series series{std::move(name), color};
  series.add(low, 0);
  for (int i = 0; i < bins; ++i) {
    series.add(low + i * width, shares[i]);
    series.add(low + (i + 1) * width, shares[i]);
  }
  series.add(low + bins * width, 0);
  return series;
}

}  // namespace plumbline
