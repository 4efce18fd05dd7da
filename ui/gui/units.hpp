#pragma once

#include <string>

namespace plumbline {

/// A unit for showing values.
struct ShownUnit {
  std::string name;
  double factor = 1;  ///< From the unit that the values are in.

  /// With three significant digits or all its whole ones, and a dash for NaN.
  [[nodiscard]] std::string number(double value) const;
};

/// What a plot or a metric measures.
struct Quantity {
  std::string words;
  std::string unit;  ///< Empty for a count.

  /// From "Drift [m]".
  static Quantity of_panel(const std::string& panel);
  /// From "max_drift_m".
  static Quantity of_metric(const std::string& name);

  /// Thousandths of an SI unit, if values of this size are less than one.
  [[nodiscard]] ShownUnit handy_unit(double size) const;
  [[nodiscard]] std::string title(const ShownUnit& shown) const;
  /// A value with a handy unit of its own.
  [[nodiscard]] std::string text(double value) const;
};

}  // namespace plumbline
