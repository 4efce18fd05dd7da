#include "signal_figures.hpp"

#include <fmt/format.h>

#include "geometry/statistics.hpp"

namespace plumbline {
namespace {

/// A curve that mostly stays under this share of the plot's height shows no shape.
constexpr double kFlat = 0.1;
/// Curves that differ by less than this share of their height are drawn on the same pixels.
constexpr double kSame = 0.002;
/// Spans of time in a plot of peaks, at most. More would bring the noise back.
constexpr double kMostSpans = 60;

std::vector<double> magnitudes(const Series& series) {
  std::vector<double> values;
  for (const double value : series.y) {
    if (std::isfinite(value)) values.push_back(std::abs(value));
  }
  return values;
}

size_t count_flat(const Figure& figure) {
  constexpr double kMostly = 0.75;
  double height = 0;
  for (const Series& series : figure.series) height = std::max(height, quantile(magnitudes(series), 1));
  return std::ranges::count_if(figure.series, [&](const Series& series) {
    const double size = quantile(magnitudes(series), kMostly);
    return size > 0 && size < kFlat * height;
  });
}

bool is_dashed(const Series& series) { return series.style == Series::Style::kDashed; }

/// Whether it turns round at more points than a plot can show apart.
bool is_noisy(const Series& series) {
  constexpr size_t kMostTurns = 150;
  size_t turns = 0;
  double last_step = 0;
  for (size_t i = 1; i < series.y.size(); ++i) {
    const double step = series.y[i] - series.y[i - 1];
    turns += step * last_step < 0 ? 1 : 0;
    if (std::abs(step) > 0) last_step = step;
  }
  return turns > kMostTurns;
}

/// The next of 1, 2, 5, 10 and so on.
double round_up(double value) {
  const double decade = std::pow(10, std::floor(std::log10(value)));
  return decade * (value <= decade ? 1 : value <= 2 * decade ? 2 : value <= 5 * decade ? 5 : 10);
}

/// A point in the middle of each span. A span includes its end.
Series peaks(const Series& series, double span) {
  Series result{series.name, series.color, series.style};
  for (size_t i = 0; i < series.x.size(); ++i) {
    const double middle = span * (std::max(1.0, std::ceil(series.x[i] / span - 1e-6)) - 0.5);
    if (result.x.empty() || result.x.back() != middle) result.add(middle, NAN);
    result.y.back() = std::fmax(result.y.back(), series.y[i]);
  }
  return result;
}

/// A curve that another covers gives that one its name, or the legend would promise a curve that is not
/// there.
void merge_covered(std::vector<Series>& curves) {
  for (size_t i = 0; i < curves.size(); ++i) {
    const double height = quantile(magnitudes(curves[i]), 1);
    const auto cover = std::find_if(curves.begin() + i + 1, curves.end(), [&](const Series& other) {
      return !other.name.empty() && std::ranges::equal(curves[i].y, other.y, [&](double a, double b) {
        return std::isnan(a) ? std::isnan(b) : std::abs(a - b) <= kSame * height;
      });
    });
    if (curves[i].name.empty() || cover == curves.end()) continue;
    cover->name += " = " + curves[i].name;
    curves[i] = {};
  }
  std::erase_if(curves, [](const Series& series) { return series.y.empty(); });
}

/// The figure without a start that is so much higher than the rest as to flatten it, if it has one.
std::optional<Figure> without_high_start(Figure figure) {
  constexpr double kKeptHeight = 2.5;                                    // Times the second half's height.
  constexpr double kHighStart = 5;                                       // Likewise.
  std::vector<double> heights(figure.series.front().x.size() + 1, 0.0);  // From each point on.
  for (size_t i = heights.size() - 1; i-- > 0;) {
    heights[i] = heights[i + 1];
    for (const Series& series : figure.series) heights[i] = std::fmax(heights[i], std::abs(series.y[i]));
  }
  const double late = heights[heights.size() / 2];
  if (late == 0 || heights.front() < kHighStart * late) return std::nullopt;
  const auto cut = std::ranges::count_if(heights, [&](double height) { return height > kKeptHeight * late; });
  for (Series& series : figure.series) {
    series.x.erase(series.x.begin(), series.x.begin() + cut);
    series.y.erase(series.y.begin(), series.y.begin() + cut);
  }
  figure.title += fmt::format(", from {:.3g} s", figure.series.front().x.front());
  return figure;
}

}  // namespace

Figure panel_figure(const Trace& trace, std::string_view panel) {
  Figure figure{.name = "signals", .x_label = "time [s]"};
  for (size_t i = 0; i < trace.signals.size(); ++i) {
    const Signal& signal = trace.signals[i];
    if (!signal.panel.starts_with(panel)) continue;
    const size_t unit = std::min(signal.panel.find(" ["), signal.panel.size());
    figure.title = signal.panel.substr(0, unit);
    figure.y_label =
        signal.panel.substr(0, std::min(unit, signal.panel.find(','))) + signal.panel.substr(unit);
    figure.series.push_back({signal.dashed ? "" : signal.name, signal.color,
                             signal.dashed ? Series::Style::kDashed : Series::Style::kLine, trace.times,
                             trace.values[i]});
  }
  return figure;
}

Figure logarithmic(Figure figure) {
  figure.log_y = true;
  for (Series& series : figure.series) {
    for (double& value : series.y) value = std::abs(value);
  }
  // Peaks would overstate a curve beside the dashed bound that it is read against.
  if (std::ranges::none_of(figure.series, is_noisy) || std::ranges::any_of(figure.series, is_dashed))
    return figure;
  const double span = round_up(figure.series.front().x.back() / kMostSpans);
  for (Series& series : figure.series) series = peaks(series, span);
  figure.note = fmt::format("Each point is the largest value in {:g} s.", span);
  return figure;
}

std::vector<Figure> readable_forms(Figure figure) {
  const auto is_signed = [](const Series& series) {
    return std::ranges::any_of(series.y, [](double value) { return value < 0; });
  };
  // Solid and dashed curves come in pairs that are read against each other, not against the other pairs.
  const bool in_pairs = std::ranges::any_of(figure.series, is_dashed);
  if (!in_pairs) merge_covered(figure.series);
  if (std::ranges::none_of(figure.series, is_signed))
    return {needs_log_axis(figure.series) || count_flat(figure) > 0 ? logarithmic(figure) : figure};
  if (in_pairs) {
    const std::optional<Figure> rest = without_high_start(figure);
    return rest ? std::vector{figure, *rest} : std::vector{figure};
  }
  // One flat curve is plainly the best. Two cannot be told apart.
  if (count_flat(figure) < 2) return {figure};
  Figure sizes = logarithmic(figure);
  sizes.title += ", without its sign";
  return {figure, sizes};
}

}  // namespace plumbline
