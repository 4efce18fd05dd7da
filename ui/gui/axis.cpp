#include "axis.hpp"

#include <algorithm>
#include <cmath>

namespace plumbline {
namespace {

double warp(const PlotAxis& axis, double value) {
  if (axis.scale == PlotAxis::Scale::kLinear) return value;
  // Zero has no logarithm, and lies far below any plot.
  if (axis.scale == PlotAxis::Scale::kLog) return std::log10(std::max(value, 1e-300));
  return std::copysign(std::log10(1 + 9 * std::abs(value) / axis.knee), value);
}

double unwarp(const PlotAxis& axis, double warped) {
  if (axis.scale == PlotAxis::Scale::kLinear) return warped;
  if (axis.scale == PlotAxis::Scale::kLog) return std::pow(10, warped);
  return std::copysign((std::pow(10, std::abs(warped)) - 1) * axis.knee / 9, warped);
}

/// Multiples of 1, 2 or 5 times a power of ten.
std::vector<double> even_values(Range range, double gap) {
  const double rough = (range.most - range.least) * std::min(gap, 0.4);
  const double decade = std::pow(10, std::floor(std::log10(rough)));
  const double step = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : rough > decade ? 2 : 1);
  constexpr int kMostTicks = 100;
  const double first = std::ceil(range.least / step);
  std::vector<double> values;
  for (int i = 0; i < kMostTicks && (first + i) * step <= range.most; ++i)
    values.push_back((first + i) * step + 0.0);
  return values;
}

/// Powers of ten, the largest first, with their doubles and halves if those have room.
std::vector<double> decade_values(const PlotAxis& axis, double gap) {
  const bool is_signed = axis.scale == PlotAxis::Scale::kSignedLog;
  const double lowest = is_signed ? axis.knee : axis.range.least;
  const double highest = std::max(axis.range.most, -axis.range.least);
  std::vector<double> values;
  if (is_signed) values.push_back(0);
  for (int power = static_cast<int>(std::ceil(std::log10(highest))); power >= std::log10(lowest) - 1;
       --power) {
    const double value = std::pow(10, power);
    if (is_signed && value > 0.5 * axis.knee) values.insert(values.end(), {value, -value});
    if (is_signed) continue;
    values.push_back(value);
    if (axis.fraction_of(2 * value) - axis.fraction_of(value) > gap)
      values.insert(values.end(), {value / 2, value / 5});
  }
  return values;
}

std::vector<double> those_that_fit(const PlotAxis& axis, const std::vector<double>& values, double gap) {
  constexpr double kRounding = 1e-9;
  std::vector<double> kept;
  for (const double value : values) {
    const double at = axis.fraction_of(value);
    const auto crowds = [&](double other) {
      return std::abs(axis.fraction_of(other) - at) < gap - kRounding;
    };
    if (at > -kRounding && at < 1 + kRounding && std::ranges::none_of(kept, crowds)) kept.push_back(value);
  }
  std::ranges::sort(kept);
  return kept;
}

}  // namespace

double PlotAxis::fraction_of(double value) const {
  const double low = warp(*this, range.least);
  return (warp(*this, value) - low) / (warp(*this, range.most) - low);
}

double PlotAxis::value_at(double fraction) const {
  return unwarp(*this, std::lerp(warp(*this, range.least), warp(*this, range.most), fraction));
}

Range PlotAxis::zoomed(double fraction, double factor) const {
  return {value_at(fraction * (1 - factor)), value_at(fraction + (1 - fraction) * factor)};
}

std::vector<double> PlotAxis::ticks(double gap) const {
  if (scale != Scale::kLinear) {
    std::vector<double> decades = those_that_fit(*this, decade_values(*this, gap), gap);
    if (decades.size() >= 2) return decades;
  }
  return those_that_fit(*this, even_values(range, gap), gap);
}

}  // namespace plumbline
