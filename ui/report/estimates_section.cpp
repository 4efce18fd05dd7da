#include "estimates_section.hpp"

#include <fmt/format.h>

namespace plumbline {
namespace {

constexpr double kSigmasFor95 = 1.96;

Table estimates_table(const std::vector<Estimate>& estimates) {
  Table table{"estimates",
              {"quantity", "truth", "estimate", "difference", "95 % interval", "covers the truth"}};
  const auto milli = [](double value) { return fmt::format("{:.2f}", 1000 * value); };
  for (const Estimate& estimate : estimates) {
    auto& row = table.rows.emplace_back(
        std::vector{fmt::format("{} [m{}]", estimate.name, estimate.unit), milli(estimate.truth)});
    const double margin = kSigmasFor95 * estimate.sigma;
    if (std::isnan(estimate.value))
      row.emplace_back("not determined");
    else
      row.insert(row.end(), {milli(estimate.value), milli(estimate.error)});
    if (!std::isnan(estimate.value + margin))
      row.insert(row.end(), {"± " + milli(margin), std::abs(estimate.error) <= margin ? "yes" : "no"});
    row.resize(table.columns.size());
  }
  return table;
}

/// The errors that share a unit, each with its interval, against the truth at zero.
Figure estimates_figure(const std::vector<Estimate>& estimates, const std::string& unit) {
  Figure figure{.name = "estimates-" + unit,
                .title = "Difference and 95 % interval",
                .y_label = fmt::format("estimate - truth [m{}]", unit),
                .height = 280};
  Series errors{"estimate", Color::kBlue, Series::Style::kMarks};
  for (const Estimate& estimate : estimates) {
    if (estimate.unit != unit || std::isnan(estimate.value)) continue;
    errors.add(figure.x_categories.size(), 1000 * estimate.error);
    errors.margin.push_back(1000 * kSigmasFor95 * estimate.sigma);
    figure.x_categories.push_back(estimate.name);
  }
  figure.series = {{"truth", Color::kBlack, Series::Style::kDashed, {-0.5, errors.x.size() - 0.5}, {0, 0}},
                   errors};
  return figure;
}

}  // namespace

void add_estimates(Document& document, const std::vector<Estimate>& estimates) {
  if (estimates.empty()) return;
  document.heading("The estimate beside the truth");
  document.paragraph(
      "The intervals are the estimator's own, which it gives without the truth. A rotation is an axis times "
      "an angle, and its difference is the small turn from the truth to the estimate. Plots of the mount's "
      "error over time have the other sign: truth minus estimate.");
  document.table(estimates_table(estimates));
  for (size_t i = 0; i < estimates.size(); ++i) {
    if (i > 0 && estimates[i].unit == estimates[i - 1].unit) continue;
    const Figure figure = estimates_figure(estimates, estimates[i].unit);
    if (figure.x_categories.size() > 1) document.figure(figure);
  }
}

}  // namespace plumbline
