#include "figure_scale.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "figure_text.hpp"

namespace plumbline {
namespace {

constexpr double kLargest = 1e100;       // Beyond it a range's own arithmetic could overflow.
constexpr double kPadding = 0.04;        // Of the range, so that no mark is cut by the border.
constexpr double kLeastPadding = 1e-7;   // So that rounding cuts no line off at the border.
constexpr double kWidestLogRange = 1e8;  // Values further below the highest are rounding errors.
constexpr double kDipShare = 0.02;       // Of a long curve: its dips towards zero may not stretch a log axis.
constexpr double kLeastPitchUp = 25;     // px between labelled ticks: two lines of text.
constexpr double kLeastGapAcross = 22;   // px between neighbouring labels.
constexpr double kLogColorRatio = 30;    // Beyond it the lower cells of a heat map look alike.

struct Extent {
  double low = INFINITY;
  double high = -INFINITY;

  void add(double value) {
    if (!(std::abs(value) < kLargest)) return;
    low = std::min(low, value);
    high = std::max(high, value);
  }
};

/// The least value that a logarithmic axis must show in its place.
double least_of_note(const Figure& figure, Direction direction, double highest) {
  double least = highest;
  for (const Series& series : figure.series) {
    std::vector<double> values = direction == Direction::kUp ? series.y : series.x;
    std::erase_if(values, [&](double value) {
      return !(value > (direction == Direction::kUp ? highest / kWidestLogRange : 1 / kLargest));
    });
    if (values.empty()) continue;
    const auto dip = values.begin() +
                     (direction == Direction::kUp ? std::lrint(std::floor(kDipShare * values.size())) : 0);
    std::ranges::nth_element(values, dip);
    least = std::min(least, *dip);
  }
  return least;
}

FigureScale log_scale(const Figure& figure, Direction direction, const Extent& points, const Extent& all) {
  const double floor =
      direction == Direction::kUp && figure.log_floor > 0
          ? figure.log_floor
          : std::pow(10, std::floor(std::log10(least_of_note(figure, direction, points.high) / 1.5)));
  const bool floored = points.low < floor;
  // An interval that reaches zero runs off the axis.
  const double low = floored ? floor : std::max(all.low, points.low / 2);
  const double high = std::max(all.high, floored ? 10 * floor : low);
  const double padding = std::max(std::pow(high / low, kPadding), high < 1.02 * low ? 1.2 : 1);
  return {low / padding, high * padding, true, floored ? floor : 0};
}

FigureScale linear_scale(Extent extent, double padding) {
  if (extent.low > extent.high) return {};
  const double size = std::max(std::abs(extent.low), std::abs(extent.high));
  if (size < 1 / kLargest) return {-padding, 1};
  const double span = extent.high - extent.low;
  const double room = span > 1e-10 * size ? padding * span : 0.1 * size;
  return {extent.low - room, extent.high + room};
}

bool have_room(const std::vector<FigureTick>& ticks, const FigureScale& scale, double length,
               Direction direction) {
  for (size_t i = 1; i < ticks.size(); ++i) {
    const double needed =
        direction == Direction::kUp
            ? kLeastPitchUp
            : kLeastGapAcross +
                  std::max(24.0,
                           (figure_text_width(ticks[i - 1].label) + figure_text_width(ticks[i].label)) / 2);
    if (length * (scale.share(ticks[i].value) - scale.share(ticks[i - 1].value)) < needed) return false;
  }
  return true;
}

std::vector<FigureTick> multiples(const FigureScale& scale, double step) {
  const double size = std::max(std::abs(scale.low), std::abs(scale.high));
  const int last_place = static_cast<int>(std::floor(std::log10(step) + 1e-9));
  const int digits = std::max(1, static_cast<int>(std::floor(std::log10(size))) - last_place + 1);
  std::vector<FigureTick> ticks;
  for (auto i = std::llrint(std::ceil(scale.low / step - 1e-9)); i * step <= scale.high + 1e-9 * step; ++i) {
    const double value = i * step;
    const bool plain = size >= 1e-5 && size < 1e9;
    ticks.push_back({value, i == 0  ? "0"
                            : plain ? fmt::format("{:.{}f}", value, std::max(0, -last_place))
                                    : fmt::format("{:.{}g}", value, digits)});
  }
  return ticks;
}

std::vector<FigureTick> even_ticks(const FigureScale& scale, double length, Direction direction) {
  constexpr double kMostTicks = 11;
  const double least_step = std::max((scale.high - scale.low) / kMostTicks, scale.whole ? 1.0 : 0.0);
  for (int power = static_cast<int>(std::floor(std::log10(least_step)));; ++power) {
    for (const double digit : {1, 2, 5}) {
      const double step = digit * std::pow(10, power);
      if (step < least_step) continue;
      if (auto ticks = multiples(scale, step); have_room(ticks, scale, length, direction)) return ticks;
    }
  }
}

/// These digits in every `stride`-th decade, counted from the floor if there is one.
std::vector<FigureTick> decade_ticks(const FigureScale& scale, const std::vector<double>& digits,
                                     int stride) {
  std::vector<FigureTick> ticks;
  if (scale.floor > 0) ticks.push_back({scale.floor, "\u2264 " + plain_number(scale.floor)});
  const int first = static_cast<int>(std::floor(std::log10(scale.shown(scale.low)) + 1e-9));
  for (int power = first; power <= std::log10(scale.high); ++power) {
    if ((scale.floor > 0 ? power - first : power) % stride != 0) continue;
    for (const double digit : digits) {
      const double value = digit * std::pow(10, power);
      if (value >= std::max(scale.low, 1.9 * scale.floor) && value <= scale.high)
        ticks.push_back({value, plain_number(value)});
    }
  }
  return ticks;
}

std::vector<FigureTick> log_ticks(const FigureScale& scale, double length, Direction direction) {
  const std::vector<double> every_digit{1, 2, 3, 4, 5, 6, 7, 8, 9};
  if (scale.high < 4 * scale.low) return even_ticks(scale, length, direction);
  const std::vector<std::vector<double>> choices{
      every_digit, {1, 1.5, 2, 3, 4, 5, 6, 8}, {1, 1.5, 2, 3, 5, 7}, {1, 2, 3, 5}, {1, 2, 5}, {1, 3}, {1}};
  std::vector<FigureTick> ticks;
  for (size_t i = 0; i == 0 || !have_room(ticks, scale, length, direction); ++i) {
    const size_t choice = std::min(i, choices.size() - 1);
    ticks = decade_ticks(scale, choices[choice], static_cast<int>(1 + i - choice));
  }
  constexpr double kLeastDecade = 30;  // px, for minor ticks to stay apart.
  if (length < kLeastDecade * std::log10(scale.high / scale.low)) return ticks;
  for (const FigureTick& minor : decade_ticks(scale, every_digit, 1)) {
    if (std::ranges::find(ticks, minor.label, &FigureTick::label) == ticks.end())
      ticks.push_back({minor.value});
  }
  return ticks;
}

}  // namespace

double FigureScale::share(double value) const {
  return log ? std::log(value / low) / std::log(high / low) : (value - low) / (high - low);
}

bool is_drawable(const Series& series, size_t point) {
  return std::abs(series.x[point]) < kLargest && std::abs(series.y[point]) < kLargest;
}

FigureScale scale_of(const Figure& figure, Direction direction) {
  const bool up = direction == Direction::kUp;
  if (const size_t count = (up ? figure.y_categories : figure.x_categories).size(); count > 0)
    return {-0.5, count - 0.5};
  Extent points;
  Extent all;
  bool whole = !up && !figure.equal_axes;
  bool only_lines = true;
  for (const Series& series : figure.series) {
    for (size_t i = 0; i < series.x.size(); ++i) {
      if (!is_drawable(series, i)) continue;
      const double value = (up ? series.y : series.x)[i];
      const auto [low, high] = up ? series.interval(i) : std::pair(value, value);
      points.add(value);
      for (const double reach : {value, low, high}) all.add(reach);
      if (series.style == Series::Style::kBars && !(up ? figure.log_y : figure.log_x)) {
        for (const double side : {-0.5, 0.5}) all.add(up ? 0 : value + side);
      }
      whole = whole && value == std::round(value);
      only_lines =
          only_lines && (series.style <= Series::Style::kDashed || series.style == Series::Style::kDots);
    }
  }
  for (const Marker& marker : figure.markers) {
    if (!up) all.add(marker.x);
  }
  if ((up ? figure.log_y : figure.log_x) && points.high > 1 / kLargest)
    return log_scale(figure, direction, points, all);
  if (const auto& raster = figure.raster) {
    const double first = raster->origin[up ? 1 : 0] - raster->cell_size / 2;
    all.add(first);
    all.add(first + raster->cell_size * (up ? raster->values.size() / raster->columns : raster->columns));
    return linear_scale(all, 0);
  }
  if (up && figure.from_zero) all.add(0);
  FigureScale scale = linear_scale(
      all, !up && only_lines && figure.markers.empty() && !figure.equal_axes ? kLeastPadding : kPadding);
  const bool has_bars = std::ranges::count(figure.series, Series::Style::kBars, &Series::style) > 0;
  if (up && (figure.from_zero || has_bars) && points.low >= 0 && points.high > 0) scale.low = 0;
  scale.whole = whole;
  return scale;
}

FigureScale color_scale(const Raster& raster) {
  Extent extent;
  for (const double value : raster.values) extent.add(value);
  if (extent.low > extent.high / kWidestLogRange && extent.high > kLogColorRatio * extent.low)
    return {extent.low, extent.high, true};
  if (extent.low == extent.high) extent.add(0);
  return linear_scale(extent, 0);
}

std::vector<FigureTick> ticks_of(const FigureScale& scale, double length, Direction direction) {
  return scale.log ? log_ticks(scale, length, direction) : even_ticks(scale, length, direction);
}

}  // namespace plumbline
