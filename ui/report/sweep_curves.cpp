#include <fmt/format.h>

#include "palette.hpp"
#include "sweep/paired_differences.hpp"
#include "sweep_figures.hpp"

namespace plumbline {
namespace {

using Style = Series::Style;

/// One metric's statistics in some cells, in handy units.
struct Curve {
  Series mean;
  Series p95;
  Series bound;

  Curve(const std::string& name, Color color, bool joined)
      : mean{name, color, joined ? Style::kMarkedLine : Style::kMarks},
        p95{"", color, joined ? Style::kOpenMarkedLine : Style::kOpenMarks},
        bound{"", color, joined ? Style::kDashed : Style::kLevels} {}

  void add(const SweepResults& results, size_t cell, size_t metric, double x, double gain) {
    const MetricSummary summary = results.summary(cell, metric);
    const Interval interval = mean_interval(results, cell, metric);
    mean.add(x, summary.count > 0 ? gain * summary.mean : NAN);
    mean.margin.push_back(gain * (interval.high - summary.mean));
    mean.margin_below.push_back(gain * (summary.mean - interval.low));
    p95.add(x, summary.count > 1 && !results.plan().metrics()[metric].is_success ? gain * summary.p95 : NAN);
    const std::vector<double> least = results.plan().bounds(cell);
    if (!least.empty() && !std::isnan(least[metric])) bound.add(x, gain * least[metric]);
  }
};

bool has_value(const std::vector<double>& values) {
  return std::ranges::any_of(values, [](double value) { return !std::isnan(value); });
}

/// Curves that have the same bound would hide each other's, so theirs is drawn once, in black.
std::vector<Series> bounds_of(const std::vector<Curve>& curves) {
  std::vector<Series> bounds;
  for (const Curve& curve : curves) {
    const auto same = std::ranges::find(bounds, curve.bound.y, &Series::y);
    if (same != bounds.end() && curve.bound.style == Style::kDashed)
      same->color = Color::kBlack;
    else if (!curve.bound.y.empty())
      bounds.push_back(curve.bound);
  }
  return bounds;
}

/// Draws the curves, with a legend for their styles, on whichever scale keeps them apart.
void draw(Figure& figure, const std::vector<Curve>& curves, bool is_share) {
  std::vector<double> means;
  for (const Curve& curve : curves) {
    figure.series.push_back(curve.mean);
    std::ranges::copy_if(curve.mean.y, std::back_inserter(means), [](double y) { return y > 0; });
  }
  // A power law is straight between logarithmic axes, so a smaller range earns one there.
  const double widest_linear = figure.log_x ? 8 : 30;
  figure.log_y =
      !is_share && !means.empty() &&
      (needs_log_axis(figure.series) || (means.size() > 1 && std::ranges::min(means) > 1e-6 &&
                                         std::ranges::max(means) > widest_linear * std::ranges::min(means)));
  const auto explain = [&](const char* name, const Series& like) {
    figure.series.push_back({.name = name,
                             .color = curves.size() == 1 ? like.color : Color::kBlack,
                             .style = like.style,
                             .legend_only = true});
  };
  if (std::ranges::any_of(curves, [](const Curve& curve) { return has_value(curve.mean.margin); }))
    explain(is_share ? "share, 95 % interval" : "mean, 95 % interval", curves[0].mean);
  if (std::ranges::any_of(curves, [](const Curve& curve) { return has_value(curve.p95.y); }))
    explain("p95", curves[0].p95);
  const std::vector<Series> bounds = bounds_of(curves);
  if (!bounds.empty()) explain("Cramer-Rao bound", bounds[0]);
  for (const Curve& curve : curves) figure.series.push_back(curve.p95);
  figure.series.insert(figure.series.end(), bounds.begin(), bounds.end());
}

/// Names each curve that a later one covers, since the legend promises it.
std::string hidden_note(const std::vector<Curve>& curves) {
  constexpr double kLineWidth = 0.01;  // Of the value, roughly.
  const auto coincide = [](double a, double b) {
    return std::abs(a - b) <= kLineWidth * std::abs(b) || (std::isnan(a) && std::isnan(b));
  };
  std::string note;
  std::vector<bool> named(curves.size());
  for (size_t top = curves.size(); top-- > 0;) {
    std::vector<std::string> hidden;
    for (size_t i = 0; i < top && !named[top]; ++i) {
      if (named[i] || !has_value(curves[i].mean.y) ||
          !std::ranges::equal(curves[i].mean.y, curves[top].mean.y, coincide))
        continue;
      named[i] = true;
      hidden.push_back(curves[i].mean.name);
    }
    if (!hidden.empty())
      note += fmt::format(" Hidden under {}: {}.", curves[top].mean.name, fmt::join(hidden, "; "));
  }
  return note;
}

/// The axis whose values each get a curve: the rival methods if they are varied, and else the last one.
std::optional<size_t> curve_axis(const SweepPlan& plan, size_t axis) {
  std::optional<size_t> chosen;
  for (const size_t other : varied_axes(plan)) {
    if (other != axis && (!chosen || plan.axes()[*chosen].key != kMethodKey)) chosen = other;
  }
  return chosen;
}

/// What one curve shows.
struct Subject {
  std::string name;
  Color color = Color::kBlue;
  size_t first_cell = 0;
  size_t metric = 0;
};

std::vector<Subject> subjects_of(const SweepPlan& plan, const MetricGroup& group,
                                 std::optional<size_t> other) {
  std::vector<Subject> subjects;
  if (!other) {
    for (const size_t metric : group.metrics) {
      const Metric& kind = plan.metrics()[metric];
      subjects.push_back({group.metrics.size() > 1 ? kind.label : "",
                          kind.color.value_or(nth_color(subjects.size())), 0, metric});
    }
    return subjects;
  }
  const std::vector<size_t> order = axis_order(plan, *other);
  for (const size_t i : spread_indices(order.size())) {
    const size_t cell = order[i] * plan.stride(*other);
    const auto own = choice_color(plan, *other, plan.cells()[cell].values[*other]);
    subjects.push_back(
        {value_words(plan, *other, order[i]), own.value_or(nth_color(subjects.size())), cell, group.lead});
  }
  return subjects;
}

}  // namespace

Figure figure_against_axis(const SweepResults& results, size_t axis, const MetricGroup& group) {
  const SweepPlan& plan = results.plan();
  const std::vector<double> numbers = axis_numbers(plan, axis);
  const HandyQuantity across = axis_quantity(plan, axis);
  const HandyQuantity up = metric_quantity(results, group.lead);
  const std::optional<size_t> other = group.metrics.size() == 1 ? curve_axis(plan, axis) : std::nullopt;
  Figure figure{.title = capitalized(up.words) + (numbers.empty() ? " by " : " against ") + across.words,
                .x_label = across.label(),
                .y_label = up.label(),
                .log_x = spans_decades(numbers),
                .from_zero = true,
                .height = 420};
  if (numbers.empty()) figure.x_categories = axis_values(plan, axis);
  const std::vector<Subject> subjects = subjects_of(plan, group, other);
  constexpr size_t kMostNarrowMarks = 32;
  if (numbers.empty() && subjects.size() * figure.x_categories.size() > kMostNarrowMarks)
    figure.width = kWideFigure;
  const size_t base = base_cell(results, {axis, other.value_or(axis)});
  std::vector<Curve> curves;
  std::vector<size_t> cells;
  for (size_t s = 0; s < subjects.size(); ++s) {
    const Subject& subject = subjects[s];
    // Side by side within a category.
    const double shift = 0.7 * ((s + 0.5) / subjects.size() - 0.5);
    curves.emplace_back(subject.name, subject.color, !numbers.empty());
    for (const size_t i : axis_order(plan, axis)) {
      const auto own =
          subjects.size() == 1 ? choice_color(plan, axis, plan.axes()[axis].values[i]) : std::nullopt;
      if (own) curves.emplace_back("", *own, false);
      const size_t cell = base + subject.first_cell + i * plan.stride(axis);
      curves.back().add(results, cell, subject.metric, numbers.empty() ? i + shift : across.gain * numbers[i],
                        up.gain);
      if (other || s == 0) cells.push_back(cell);
    }
  }
  draw(figure, curves, plan.metrics()[group.lead].is_success);
  figure.note = trial_conditions(results, cells, {axis, other.value_or(axis)}) +
                (numbers.empty() ? "" : hidden_note(curves));
  return figure;
}

Figure members_figure(const SweepResults& results, const MetricGroup& group) {
  const HandyQuantity up = metric_quantity(results, group.lead);
  Figure figure{.title = capitalized(up.words),
                .y_label = up.label(),
                .from_zero = true,
                .note = trial_conditions(results, {0}, {})};
  std::vector<Curve> curves;
  for (const Subject& subject : subjects_of(results.plan(), group, std::nullopt)) {
    curves.emplace_back("", subject.color, false)
        .add(results, 0, subject.metric, figure.x_categories.size(), up.gain);
    figure.x_categories.push_back(subject.name);
  }
  draw(figure, curves, results.plan().metrics()[group.lead].is_success);
  return figure;
}

}  // namespace plumbline
