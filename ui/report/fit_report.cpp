#include "fit_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "geometry/statistics.hpp"

namespace plumbline {
namespace {

using Points = std::vector<Disagreement::Point>;

struct Part {
  const char* name;
  const char* unit;  ///< A thousandth of the SI unit.
  double Disagreement::Point::*value;
};
constexpr std::array kParts{Part{"Translation", "mm", &Disagreement::Point::translation},
                            Part{"Rotation", "mrad", &Disagreement::Point::rotation}};

Table keys_table(const Twin& twin) {
  Schema schema;
  const auto setup = replay_setup({}, schema);
  Table table{"keys", {"key", "value", "unit", "determined"}};
  for (const TwinKey& key : twin.keys) {
    const char* determined = key.determined ? "yes" : "no";
    const bool is_a_choice = std::holds_alternative<std::string>(key.value);
    table.rows.push_back({key.key, key.text(), schema.find(key.key).unit, is_a_choice ? "" : determined});
  }
  return table;
}

Table errors_table(const std::vector<ErrorAtDuration>& errors) {
  const auto milli = [](double value) {
    return std::isnan(value) ? "-" : fmt::format("{:.2f}", 1000 * value);
  };
  Table table{
      "prediction",
      {"length [s]", "median error [mm]", "largest [mm]", "median axis error [mrad]", "trials", "failed"}};
  for (const ErrorAtDuration& error : errors) {
    table.rows.push_back({fmt::format("{:g}", error.seconds), milli(error.position),
                          milli(error.largest_position), milli(error.axis), std::to_string(error.trials),
                          std::to_string(error.failed)});
  }
  return table;
}

Figure overlay(const Part& part, const Points& real, const Points& simulated, Series::Style style) {
  Figure figure{.title = part.name, .y_label = fmt::format("Misfit [{}]", part.unit), .from_zero = true};
  figure.series = {{"real", Color::kBlack, style}, {"simulated", Color::kOrange, style}};
  for (const auto& point : real) figure.series[0].add(point.seconds, 1000 * point.*part.value);
  for (const auto& point : simulated) figure.series[1].add(point.seconds, 1000 * point.*part.value);
  return figure;
}

void add_comparison(Document& document, const TwinComparison& comparison) {
  const auto& [seconds, real, simulated] = comparison;
  document.heading("The twin against the rig");
  if (real.series.empty() || simulated.series.empty()) {
    document.warning("The recordings of the rig and of its twin could not be compared.");
    return;
  }
  document.paragraph(
      fmt::format("The misfit is how far the device's motion over a span differs from the robot's, after "
                  "calibration. Both "
                  "curves cover the same {:.0f} s of motion. Where they part, the twin is wrong. First, the "
                  "median misfit "
                  "against the span: white noise is flat, a correlated error rises and levels off, and drift "
                  "keeps rising.",
                  seconds));
  for (const Part& part : kParts) {
    Figure figure = overlay(part, real.variogram, simulated.variogram, Series::Style::kMarkedLine);
    figure.name = fmt::format("variogram_{}", part.unit);
    figure.title += ": variogram";
    figure.x_label = "Span [s]";
    figure.log_x = true;
    figure.log_y = needs_log_axis(figure.series);
    document.figure(figure);
  }
  document.paragraph(
      fmt::format("The misfit over {:g} s: its distribution, and its course in time. The twin "
                  "draws its own noise, so compare the levels and not the single peaks.",
                  real.series_span));
  for (const Part& part : kParts) {
    constexpr double kShown = 0.99;  // So that a few jumps do not squeeze the rest into one bin.
    Figure figure = overlay(part, real.series, simulated.series, Series::Style::kLine);
    const double high =
        std::max({quantile(figure.series[0].y, kShown), quantile(figure.series[1].y, kShown), 1e-6});
    for (Series& series : figure.series) series = histogram(series.name, series.color, series.y, 0, high);
    figure.name = fmt::format("distribution_{}", part.unit);
    figure.title += ": distribution";
    figure.x_label = std::exchange(figure.y_label, "Share [%]");
    document.figure(figure);
  }
  for (const Part& part : kParts) {
    Figure figure = overlay(part, real.series, simulated.series, Series::Style::kLine);
    figure.name = fmt::format("series_{}", part.unit);
    figure.title += ": time series";
    figure.x_label = "Time [s]";
    // A few jumps would flatten both curves.
    figure.log_y = needs_log_axis(figure.series);
    document.figure(figure);
  }
}

void add_prediction(Document& document, const std::vector<ErrorAtDuration>& errors) {
  document.heading("Predicted error against the length of the recording");
  document.paragraph(
      "Each trial replays another stretch of your motion with new noise, and calibrates from it. So few "
      "trials "
      "give only a rough median, and an error that repeats with the pose is not in it. For more trials:");
  document.code(
      "plumbline sweep scenario.yaml --trials 200 --vary motion.duration=10,20,40,80 --out how-long");
  Series position{"median", Color::kBlue, Series::Style::kMarkedLine};
  Series largest{"largest", Color::kBlue, Series::Style::kOpenMarkedLine};
  Series axis = position;
  for (const ErrorAtDuration& error : errors) {
    if (error.failed > 0)
      document.warning(fmt::format("{} of {} trials of {:g} s failed. {}", error.failed, error.trials,
                                   error.seconds, error.failure));
    if (error.failed == error.trials) continue;
    position.add(error.seconds, 1000 * error.position);
    largest.add(error.seconds, 1000 * error.largest_position);
    axis.add(error.seconds, 1000 * error.axis);
  }
  if (!position.x.empty()) {
    document.figure({.name = "position_error",
                     .title = "Position of the mount",
                     .x_label = "Length of the recording [s]",
                     .y_label = "Error [mm]",
                     .series = {position, largest},
                     .log_x = true,
                     .log_y = true});
    document.figure({.name = "axis_error",
                     .title = "Axes of the mount",
                     .x_label = "Length of the recording [s]",
                     .y_label = "Error [mrad]",
                     .series = {axis},
                     .log_x = true,
                     .log_y = true});
  }
  document.table(errors_table(errors));
}

}  // namespace

std::string fit_text(const Twin& twin, const std::vector<ErrorAtDuration>& errors) {
  std::string text = keys_table(twin).to_text() + "\nAssumed:\n";
  for (const std::string& assumption : twin.assumptions) text += "- " + assumption + "\n";
  return text + "\nPredicted error of the mount:\n" + errors_table(errors).to_text();
}

Document fit_report(const Twin& twin, const TwinComparison& comparison,
                    const std::vector<ErrorAtDuration>& errors, const std::string& robot_file,
                    const std::string& device_file) {
  Document document("The simulator, fitted to a rig");
  document.paragraph(fmt::format("Robot: {}. Device: {}.", robot_file, device_file));
  for (const std::string& warning : twin.warnings) document.warning(warning);
  add_prediction(document, errors);
  add_comparison(document, comparison);
  document.heading("Fitted keys");
  document.table(keys_table(twin));
  document.heading("What was assumed");
  for (const std::string& assumption : twin.assumptions) document.paragraph(assumption);
  return document;
}

}  // namespace plumbline
