#pragma once

#include <optional>
#include <span>

#include "sweep/sweep_results.hpp"

namespace plumbline {

/// A key or a metric as a reader meets it: in words, and in a handy unit. Files keep the names and SI.
struct HandyQuantity {
  std::string words;
  std::string unit;
  double gain = 1;  ///< Of these units in one SI unit.

  /// "Position error [mm]".
  [[nodiscard]] std::string label() const;
  /// An SI value in this unit, to three digits: "12.3", or "none" for NaN.
  [[nodiscard]] std::string number(double value) const;
  /// "11.2 to 13.4", with digits enough to tell the ends apart, or "none" for NaN.
  [[nodiscard]] std::string range(double low, double high) const;
  /// "12.3 mm".
  [[nodiscard]] std::string amount(double value) const;
};

/// Degrees for radians, and millimetres or milliseconds if the values are small.
HandyQuantity handy_quantity(std::string words, const std::string& si_unit, std::span<const double> values);
/// From a name that ends in its unit, as position_error_m does.
HandyQuantity si_quantity(const std::string& name);
/// The same in a handy unit.
HandyQuantity named_quantity(const std::string& name, std::span<const double> values);
/// That of the metric's group, in one unit for the whole sweep. A success is a share of the trials.
HandyQuantity metric_quantity(const SweepResults& results, size_t metric);
/// The same, but it names the member too: "max drift (best)".
HandyQuantity member_quantity(const SweepResults& results, size_t metric);
HandyQuantity axis_quantity(const SweepPlan& plan, size_t axis);

/// With spaces for underscores.
std::string in_words(std::string name);
std::string capitalized(std::string text);
/// "1 trial", "2 trials".
std::string counted(size_t count, const std::string& noun);

/// Nothing if any value is not a number.
std::vector<double> axis_numbers(const SweepPlan& plan, size_t axis);
/// The indices of an axis's values: rising if they are numbers, and else as given.
std::vector<size_t> axis_order(const SweepPlan& plan, size_t axis);
/// Each value in the axis's handy unit, with as many digits as it takes to tell them apart.
std::vector<std::string> axis_values(const SweepPlan& plan, size_t axis);
/// One of them for a legend: "joint lag (noise) = 40 ms", or only its name if it has a colour of its own.
std::string value_words(const SweepPlan& plan, size_t axis, size_t index);
/// "method = best, joint lag (noise) = 40 ms", for every axis but those left out.
std::string cell_words(const SweepPlan& plan, size_t cell, const std::vector<size_t>& left_out = {});
/// "key=value, key=value", as a command has them, for every axis but the one left out.
std::string cell_label(const SweepPlan& plan, size_t cell, std::optional<size_t> left_out = {});
/// The key with its description. Empty for named cases.
std::string axis_meaning(const SweepPlan& plan, size_t axis);
/// A figure's small print: the trials behind it, how many failed, and the values of the axes it does not
/// show.
std::string trial_conditions(const SweepResults& results, const std::vector<size_t>& cells,
                             const std::vector<size_t>& shown_axes);
/// The colour that a key gives one of its choices, if it does.
std::optional<Color> choice_color(const SweepPlan& plan, size_t axis, const std::string& value);

enum class Naming { kAsInFiles, kInWords };

/// The columns with which a table says which cell a row is about.
class AxisColumns {
 public:
  AxisColumns(const SweepPlan& plan, Naming naming);

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] std::vector<std::string> of(size_t cell) const;

 private:
  const SweepPlan* plan_;
  std::vector<std::string> names_;
  std::vector<std::vector<std::string>> values_;
};

}  // namespace plumbline
