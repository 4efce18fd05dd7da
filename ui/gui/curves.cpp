#include "curves.hpp"

#include <fmt/format.h>

#include <map>

#include "io/recordings/recordings.hpp"

namespace plumbline {
namespace {

using Samples = std::span<const Curve::Sample>;

/// A curve this many times below the highest peak stays within a few pixels of a linear axis.
constexpr double kFlatteningRatio = 25;
/// Signed curves share the axis with their mirror image, and most lie well inside their peak.
constexpr double kSettlingRatio = 10;
/// A logarithmic axis spans no more than this ratio, since what lies lower is rounding.
constexpr double kWidestRatio = 1e6;

/// Holds zero.
Range extent_of(Samples samples, Range extent = {}) {
  for (const Curve::Sample& sample : samples)
    extent = {std::fmin(extent.least, sample.reading.least), std::fmax(extent.most, sample.reading.most)};
  return extent;
}

double peak_of(Range extent) { return std::max(extent.most, -extent.least); }

/// The size that this share of the nonzero samples stay below; NaN if there are none.
double size_quantile(Samples samples, double share) {
  constexpr size_t kEnoughSamples = 1000;
  std::vector<float> sizes;
  for (size_t i = 0; i < samples.size(); i += 1 + samples.size() / kEnoughSamples) {
    if (std::abs(samples[i].reading.value) > 0) sizes.push_back(std::abs(samples[i].reading.value));
  }
  if (sizes.empty()) return NAN;
  const auto wanted = sizes.begin() + static_cast<std::ptrdiff_t>(share * (sizes.size() - 1));
  std::nth_element(sizes.begin(), wanted, sizes.end());
  return *wanted;
}

std::string entry_of(const Signal& signal, const std::vector<Signal>& signals) {
  for (const Signal& solid : signals) {
    if (signal.dashed && !solid.dashed && solid.panel == signal.panel &&
        signal.name.starts_with(solid.name + " "))
      return solid.name;
  }
  return signal.name;
}

std::string csv_cell(float value) { return std::isnan(value) ? "," : fmt::format(",{}", value); }

}  // namespace

Samples Curve::within(Range time, int margin) const {
  const auto first = std::ranges::lower_bound(samples, time.least - 1e-6, {}, &Sample::time);
  const auto last = std::ranges::upper_bound(samples, time.most + 1e-6, {}, &Sample::time);
  return {first - std::min<std::ptrdiff_t>(margin, first - samples.begin()),
          last + std::min<std::ptrdiff_t>(margin, samples.end() - last)};
}

double Curve::value_at(double time) const {
  const Samples past = within({0, time});
  return past.empty() || time > samples.back().time + 1e-6 ? NAN : past.back().reading.value;
}

std::vector<std::string> panels_by_story(const std::vector<Signal>& signals, const Story& story) {
  std::vector<std::string> panels = panels_of(signals);
  auto next = panels.begin();
  for (const std::string& words : story.panels) {
    const auto told =
        std::find_if(next, panels.end(), [&](const auto& panel) { return panel.starts_with(words); });
    if (told != panels.end()) std::rotate(next++, told, told + 1);
  }
  return panels;
}

std::vector<Curve> curves_of(const RunHistory& history, const std::string& panel, bool pinned) {
  std::vector<Curve> curves;
  for (size_t i = 0; i < history.signals().size(); ++i) {
    const Signal& signal = history.signals()[i];
    if (signal.panel != panel) continue;
    Curve& curve = curves.emplace_back(Curve{signal, entry_of(signal, history.signals()), pinned});
    curve.samples.reserve(history.snapshots().size());
    for (const Snapshot& snapshot : history.snapshots())
      curve.samples.push_back({snapshot.time, snapshot.readings[i]});
  }
  return curves;
}

bool needs_logarithm(const std::vector<Curve>& curves) {
  Range whole;
  Range later;
  double lowest_median = NAN;
  for (const Curve& curve : curves) {
    whole = extent_of(curve.samples, whole);
    later = extent_of(Samples(curve.samples).subspan(curve.samples.size() / 2), later);
    lowest_median = std::fmin(lowest_median, size_quantile(curve.samples, 0.5));
  }
  // Among signed curves, one near zero is merely at rest.
  if (whole.least < 0) return peak_of(later) > 0 && peak_of(whole) > kSettlingRatio * peak_of(later);
  return peak_of(whole) > kFlatteningRatio * lowest_median;
}

PlotAxis value_axis(const std::vector<Curve>& curves, Range time, bool logarithmic) {
  constexpr double kMargin = 0.06;  // Of the axis, beyond the extremes.
  // An error dips towards zero whenever it changes direction. That share of it may leave the plot.
  constexpr double kDips = 0.03;
  Range extent;
  for (const Curve& curve : curves) extent = extent_of(curve.within(time), extent);
  PlotAxis axis{peak_of(extent) > 0 ? extent : Range{0, 1}};
  if (logarithmic) {
    const bool is_signed = extent.least < 0;
    double low = peak_of(axis.range) / 2;
    for (const Curve& curve : curves)
      low = std::fmin(low, size_quantile(curve.within(time), is_signed ? 0.5 : kDips));
    low = std::max(low, peak_of(axis.range) / kWidestRatio);
    axis.scale = is_signed ? PlotAxis::Scale::kSignedLog : PlotAxis::Scale::kLog;
    axis.knee = std::pow(10, std::ceil(std::log10(low)));
    if (!is_signed) axis.range.least = low;
  }
  axis.range = {axis.range.least == 0 ? 0 : axis.value_at(-kMargin), axis.value_at(1 + kMargin)};
  return axis;
}

std::vector<CurvePoint> thinned(Samples samples, double column) {
  std::vector<CurvePoint> points;
  for (size_t i = 0; i < samples.size();) {
    const double index = std::floor(samples[i].time / column);
    CurvePoint low{samples[i].time, NAN};
    CurvePoint high = low;
    for (; i < samples.size() && std::floor(samples[i].time / column) == index; ++i) {
      const auto& [time, reading] = samples[i];
      if (std::isnan(reading.least)) continue;
      if (!(reading.least >= low.value)) low = {time, reading.least};
      if (!(reading.most <= high.value)) high = {time, reading.most};
    }
    if (high.time < low.time) std::swap(low, high);
    points.push_back(low);
    if (high.value < low.value || high.value > low.value) points.push_back(high);
  }
  return points;
}

std::string curves_csv(const std::vector<Curve>& curves, Range time, const std::string& unit) {
  constexpr double kMicroseconds = 1e6;  // Two runs' ticks share a row if they agree to one.
  std::map<std::int64_t, std::string> rows;
  for (const Curve& curve : curves) {
    for (const Curve::Sample& sample : curve.within(time)) rows[std::llround(sample.time * kMicroseconds)];
  }
  std::string text = "time [s]";
  for (const Curve& curve : curves) {
    const Samples samples = curve.within(time);
    const bool extremes = std::ranges::any_of(
        samples, [](const Curve::Sample& sample) { return sample.reading.least < sample.reading.most; });
    const auto add_heading = [&](const char* part) {
      text += "," + csv_text(curve.look.name + (curve.pinned ? " (pinned)" : "") + part +
                             (unit.empty() ? "" : " [" + unit + "]"));
    };
    add_heading("");
    if (extremes) {
      add_heading(" least");
      add_heading(" most");
    }
    auto next = samples.begin();
    for (auto& [stamp, row] : rows) {
      const bool has = next != samples.end() && std::llround(next->time * kMicroseconds) == stamp;
      const Reading reading = has ? (next++)->reading : Reading{};
      row += csv_cell(reading.value) + (extremes ? csv_cell(reading.least) + csv_cell(reading.most) : "");
    }
  }
  for (const auto& [stamp, row] : rows) text += fmt::format("\n{}{}", stamp / kMicroseconds, row);
  return text + "\n";
}

}  // namespace plumbline
